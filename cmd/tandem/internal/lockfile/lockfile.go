// Package lockfile makes processes take turns, through a file that exists only
// while it is needed. The system drops the lock when its holder dies.
package lockfile

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

// Lock is a held lock.
type Lock struct{ file *flock.Flock }

// Acquire takes the lock at path. If another process holds it, Acquire calls
// waiting, once, and waits until ctx ends.
func Acquire(ctx context.Context, path string, waiting func()) (*Lock, error) {
	waiting = sync.OnceFunc(waiting)
	for {
		// Whoever may share the directory must be able to open it.
		l := &Lock{flock.New(path, flock.SetPermissions(0o666))}
		held, err := l.file.TryLock()
		if err == nil && !held {
			waiting()
			_, err = l.file.TryLockContext(ctx, 20*time.Millisecond)
		}
		if err != nil {
			return nil, err
		}
		current, err := l.current()
		if current {
			return l, nil
		}
		if err = errors.Join(err, l.file.Unlock()); err != nil {
			return nil, err
		}
	}
}

// current reports whether the locked file is still at its path. The last holder
// may have removed it after it was opened here, and then it excludes nobody.
func (l *Lock) current() (bool, error) {
	locked, err := l.file.Stat()
	if err != nil {
		return false, err
	}
	named, err := os.Stat(l.Path())
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil && os.SameFile(locked, named), err
}

// Path returns the path of the lock's file.
func (l *Lock) Path() string { return l.file.Path() }

// Release removes the file and drops the lock. A file that has content is
// somebody else's, and stays.
func (l *Lock) Release() error {
	if info, err := l.file.Stat(); err == nil && info.Size() == 0 {
		_ = os.Remove(l.Path()) // Windows refuses; a file left behind does no harm
	}
	return l.file.Unlock()
}
