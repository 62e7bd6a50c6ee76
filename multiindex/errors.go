package multiindex

import (
	"errors"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/persistent/indexed"
)

var (
	// ErrDuplicate matches a [DuplicateError].
	ErrDuplicate = errors.New("multiindex: duplicate key")
	// ErrNotFound means that the row to change is not there.
	ErrNotFound = indexed.ErrNotFound
	// ErrPosition means that a position lies outside a sequence.
	ErrPosition = indexed.ErrPosition
	// ErrNaN refuses a key that is not equal to itself.
	ErrNaN = concurrent.ErrNaN
)

// DuplicateError reports a row that unique indexes refused. Methods return it as
// a *DuplicateError[T].
type DuplicateError[T any] struct {
	Refused T
	// Existing is each row in the way, once, in the order of the table's indexes.
	Existing []T
	// Indexes names each index that refused the row, once.
	Indexes []string

	clashes []indexed.Clash
}

type refuser[T any] struct{}

func (refuser[T]) Refuse(row indexed.Row, clashes []indexed.Clash) error {
	e := &DuplicateError[T]{Refused: *(*T)(row), Indexes: indexed.Names(clashes), clashes: clashes}
	for _, holder := range indexed.Holders(make([]indexed.Row, 0, 4), clashes) {
		e.Existing = append(e.Existing, *(*T)(holder))
	}
	return e
}

// Error names each taken key and its index. It leaves out the rest of the rows,
// which may not be fit for a log, and reads nothing behind a pointer.
func (e *DuplicateError[T]) Error() string { return ErrDuplicate.Error() + indexed.Describe(e.clashes) }

// Is matches [ErrDuplicate].
func (e *DuplicateError[T]) Is(target error) bool { return target == ErrDuplicate }
