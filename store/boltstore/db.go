//go:build !wasm

package boltstore

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/tandem/tandem/store"
	"github.com/tandem/tandem/store/internal/combine"
)

// DB is an open file. It is a [store.Backend], and safe for concurrent use.
//
// A read returns only what is on disk, so it may wait for a commit to end. If a
// commit's last sync fails, every later call fails too.
type DB struct {
	//  1. Writes queue up, and each group is one transaction: all of it or none.
	//  2. bbolt shows a commit to readers just before its last sync. So a reader
	//     that saw a transaction newer than synced waits for that commit to end.
	//  3. If that last sync fails, what readers see may not be on disk, and cannot
	//     be taken back. From then on every call fails.

	file     *bolt.DB
	path     string
	readOnly bool
	writes   *combine.Queue[write]

	synced     atomic.Int64 // the id of the last transaction known to be on disk
	committing sync.Mutex
	commitErr  error // the last failure; guarded by committing
}

// A write reports whether it changed anything. A refusal is a result, not an
// error: an error undoes the whole group.
type write func(*bolt.Tx) (changed bool, err error)

// Close waits for the transactions under way, and releases the file.
func (db *DB) Close() error { return db.wrap(db.file.Close()) }

func (db *DB) view(ctx context.Context, read func(*bolt.Tx) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	var seen int64
	err := guard(func() error {
		return db.file.View(func(tx *bolt.Tx) error {
			seen = int64(tx.ID())
			return read(tx)
		})
	})
	if err == nil && seen > db.synced.Load() { // invariant 2
		db.committing.Lock()
		defer db.committing.Unlock()
		if seen > db.synced.Load() {
			err = db.unsynced()
		}
	}
	return db.wrap(err)
}

// maxGroup is the most records that callers put in a shared commit. bbolt splits
// a node only at commit, so unsorted puts take time quadratic in their number.
const maxGroup = 8192

var errUnchanged = errors.New("nothing to commit")

func (db *DB) commit(group []write) error {
	db.committing.Lock()
	defer db.committing.Unlock()
	var id int64
	var changed bool
	err := guard(func() error {
		return db.file.Update(func(tx *bolt.Tx) error {
			if id = int64(tx.ID()); id != db.synced.Load()+1 { // invariant 3
				return db.unsynced()
			}
			for _, w := range group {
				c, err := w(tx)
				if err != nil {
					return err
				}
				changed = changed || c
			}
			if !changed {
				return errUnchanged // rolling back saves two syncs
			}
			return nil
		})
	})
	switch {
	case err == nil:
		db.synced.Store(id)
	case errors.Is(err, errUnchanged):
		return nil
	case changed:
		db.commitErr = err
	}
	return db.wrap(err)
}

func (db *DB) unsynced() error {
	if db.commitErr == nil {
		return fmt.Errorf("%w: the file changed while it was locked", store.ErrDataLost)
	}
	return fmt.Errorf("an earlier commit may not have reached the disk: %w", db.commitErr)
}

// guard turns bbolt's ways of meeting a damaged page, which are a panic or a
// fault in the mapped file, into an error. No user code runs under it.
func guard(f func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%w: %v", store.ErrCorrupt, r)
		}
	}()
	return f()
}

func (db *DB) wrap(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, bolterrors.ErrDatabaseNotOpen):
		err = store.ErrClosed
	}
	return fmt.Errorf("%s: %w", db.path, err)
}
