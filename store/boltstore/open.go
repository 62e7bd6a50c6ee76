//go:build !wasm

package boltstore

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/tandem/tandem/store"
	"github.com/tandem/tandem/store/internal/combine"
)

// Open opens the file at path, and creates it if there is none. If another
// process holds it, or another DB in this one, Open waits for the lock timeout and
// returns [ErrLocked].
func Open(ctx context.Context, path string, opts ...Option) (*DB, error) {
	o := options{lockTimeout: time.Second}
	for _, opt := range opts {
		opt(&o)
	}
	file, err := openWhenFree(ctx, path, o)
	if err != nil {
		return nil, fmt.Errorf("boltstore: open %s: %w", path, err)
	}
	db := &DB{file: file, path: path, readOnly: o.readOnly}
	db.writes = combine.New(maxGroup, db.commit)
	if err := guard(db.prepare); err != nil {
		_ = file.Close() // the first error is the one to report
		return nil, fmt.Errorf("boltstore: open %s: %w", path, err)
	}
	return db, nil
}

// openWhenFree polls for the lock itself, because bbolt's wait ignores contexts.
func openWhenFree(ctx context.Context, path string, o options) (*bolt.DB, error) {
	deadline := time.Now().Add(o.lockTimeout)
	for {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		file, err := openOnce(path, o.readOnly)
		if !errors.Is(err, bolterrors.ErrTimeout) {
			return file, err
		}
		if !time.Now().Before(deadline) {
			return nil, ErrLocked
		}
		select {
		case <-ctx.Done():
		case <-time.After(20 * time.Millisecond):
		}
	}
}

func openOnce(path string, readOnly bool) (file *bolt.DB, err error) {
	info, err := os.Stat(path)
	switch {
	case err == nil && !info.Mode().IsRegular():
		return nil, errors.New("not a regular file")
	case readOnly && errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%w: %w", store.ErrNotFound, fs.ErrNotExist)
	case readOnly && err == nil && info.Size() == 0:
		return nil, fmt.Errorf("%w: the file is empty", store.ErrNotFound)
	}

	var handle *os.File
	returned := false
	err = guard(func() (err error) {
		file, err = bolt.Open(path, 0o666, &bolt.Options{
			ReadOnly:     readOnly,
			Timeout:      time.Nanosecond, // one try; 0 would wait for ever
			FreelistType: bolt.FreelistMapType,
			OpenFile: func(name string, flag int, perm os.FileMode) (_ *os.File, err error) {
				handle, err = os.OpenFile(name, flag, perm)
				return handle, err
			},
		})
		returned = true
		return err
	})
	if !returned && handle != nil {
		// bbolt panicked on a damaged free list, with the file still locked.
		unlock(handle)
		_ = handle.Close() // nothing was written
	}

	var errno syscall.Errno
	switch {
	case err == nil, !returned, errors.Is(err, bolterrors.ErrTimeout), errors.As(err, &errno):
		return file, err
	case errors.Is(err, bolterrors.ErrVersionMismatch):
		return nil, fmt.Errorf("%w: %w", store.ErrVersion, err)
	}
	return nil, fmt.Errorf("%w, or this is no bbolt file: %w", store.ErrCorrupt, err)
}

// prepare checks a newly opened file, and makes what it holds durable: a writer
// that was killed may have left its last commit in the page cache only.
func (db *DB) prepare() error {
	err := db.file.View(func(tx *bolt.Tx) error {
		info, err := os.Stat(db.path)
		if err != nil {
			return err
		}
		if info.Size() < tx.Size() {
			return fmt.Errorf("%w: the file is cut short, at %d bytes of %d", store.ErrCorrupt, info.Size(), tx.Size())
		}
		db.synced.Store(int64(tx.ID()))
		return checkVersion(tx)
	})
	if err != nil {
		return err
	}
	if db.readOnly {
		_ = db.file.Sync() // some systems refuse this on a read-only descriptor
		return nil
	}
	// bbolt never syncs a new file's name. Not every system can sync a directory.
	if dir, err := os.Open(filepath.Dir(db.path)); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
	return db.file.Sync()
}
