// Package boltstore keeps the dictionaries and maps of package store in one
// bbolt file. A write returns once it is synced to disk, and concurrent writes
// share a commit.
//
// A file is open for writing in one process, or for reading in any number. On
// WebAssembly, where bbolt does not build, [Open] returns [errors.ErrUnsupported].
package boltstore

import (
	"errors"
	"time"

	"github.com/tandem/tandem/store"
)

// ErrLocked reports that a file stayed in use for the whole lock timeout.
var ErrLocked = errors.New("file is in use by another process")

var _ store.Backend = (*DB)(nil)

// Option configures [Open].
type Option func(*options)

type options struct {
	readOnly    bool
	lockTimeout time.Duration
}

// WithReadOnly opens a file that must exist already, and never changes it.
// Everything in it must be opened with [store.WithReadOnly].
func WithReadOnly() Option { return func(o *options) { o.readOnly = true } }

// WithLockTimeout sets how long Open waits for another process to release the
// file. The default is one second; 0 means not at all.
func WithLockTimeout(d time.Duration) Option { return func(o *options) { o.lockTimeout = d } }
