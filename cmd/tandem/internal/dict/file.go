package dict

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"math"
	"os"

	"github.com/tandem/tandem/cmd/tandem/internal/lockfile"
	"github.com/tandem/tandem/cmd/tandem/internal/walk"
	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/dictfile"
	"github.com/tandem/tandem/store"
)

func readFile(path string) (*intern.Frozen, error) {
	if info, err := os.Stat(path); err != nil {
		return nil, fmt.Errorf("dictionary %s: %w", path, walk.Cause(err))
	} else if info.IsDir() {
		return nil, fmt.Errorf("dictionary %s: is a directory", path)
	} else if info.Mode().IsRegular() && info.Size() == 0 {
		// Taking it for a new one would hand out the ids of a lost one again.
		return nil, fmt.Errorf("dictionary %s: the file is empty, so it is damaged or was never one; remove it to start anew", path)
	}
	frozen, err := intern.ReadFile(path)
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		return nil, fmt.Errorf("dictionary %s: %w", path, pathErr.Err)
	}
	return frozen, err // it names the path
}

type fileReader struct{ frozen *intern.Frozen }

func (r fileReader) Values(_ context.Context, dst []string, ids []uint64) ([]string, error) {
	for _, id := range ids {
		s, ok := r.frozen.Value(uint32(min(id, math.MaxUint32)))
		if !ok {
			return dst, store.ErrUnknownID
		}
		dst = append(dst, s)
	}
	return dst, nil
}

func (r fileReader) All(context.Context) iter.Seq2[store.Entry, error] {
	return func(yield func(store.Entry, error) bool) {
		for id, s := range r.frozen.All() {
			if !yield(store.Entry{ID: uint64(id), Value: s}, nil) {
				return
			}
		}
	}
}

func (fileReader) Close() error { return nil }

// fileWriter holds the lock from before it reads the file until after it has
// replaced it, so two runs never lose each other's strings.
type fileWriter struct {
	path  string
	lock  *lockfile.Lock
	index *intern.DupIndexer
	saved int // strings in the file; -1 if there is no file
}

func extendFile(ctx context.Context, s Spec, room int) (Writer, error) {
	if info, err := os.Stat(s.Where); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("dictionary %s: not a regular file", s.Where)
	}
	w := &fileWriter{path: dictfile.FollowLinks(s.Where)}
	var err error
	if w.lock, err = lockfile.Acquire(ctx, w.path+".lock", func() { s.Waiting(s.inUse()) }); err != nil {
		return nil, fmt.Errorf("dictionary %s: cannot lock it: %w", s.Where, err)
	}
	switch old, err := readFile(w.path); {
	case err == nil:
		w.index, w.saved = old.Unfreeze(intern.WithCapacity(old.Len()+room)), old.Len()
	case errors.Is(err, fs.ErrNotExist):
		w.index, w.saved = intern.New(intern.WithCapacity(room)), -1
	default:
		_ = w.Close() // the first error is the one to report
		return nil, err
	}
	return w, nil
}

func (w *fileWriter) Index() *intern.DupIndexer                 { return w.index }
func (w *fileWriter) Publish(context.Context) ([]uint64, error) { return nil, nil }
func (w *fileWriter) Files() []string                           { return []string{w.path, w.lock.Path()} }
func (w *fileWriter) Close() error                              { return w.lock.Release() }

func (w *fileWriter) Save(ctx context.Context) error {
	if w.index.Len() == w.saved {
		return nil
	}
	frozen := w.index.Freeze()
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := frozen.WriteFile(w.path); err != nil {
		return fmt.Errorf("dictionary %s: cannot save it, so this run's new ids are void: %w", w.path, walk.Cause(err))
	}
	return nil
}
