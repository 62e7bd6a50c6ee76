package multiindex

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/show"
)

var (
	// ErrDuplicate matches a [DuplicateError].
	ErrDuplicate = errors.New("multiindex: duplicate key")
	// ErrNotFound means that the row to change is not there.
	ErrNotFound = errors.New("multiindex: no such row")
	// ErrPosition means that a position lies outside a sequence.
	ErrPosition = errors.New("multiindex: position out of range")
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

	clashes []clash[T]
}

// clash is a key of a unique index that another row holds.
type clash[T any] struct {
	index  string
	key    any // only ever printed
	holder *record[T]
}

func holders[T any](clashes []clash[T]) iter.Seq[*record[T]] {
	return mapped(slices.Values(clashes), func(c clash[T]) *record[T] { return c.holder })
}

func newDuplicateError[T any](refused T, clashes []clash[T]) error {
	e := &DuplicateError[T]{Refused: refused, clashes: clashes}
	e.Existing = slices.Collect(mapped(distinct(holders(clashes)), (*record[T]).value))
	for _, c := range clashes {
		e.Indexes = append(e.Indexes, c.index)
	}
	e.Indexes = slices.Compact(e.Indexes)
	return e
}

// Error names each taken key and its index. It leaves out the rest of the rows,
// which may not be fit for a log.
func (e *DuplicateError[T]) Error() string {
	taken := make([]string, len(e.clashes))
	for i, c := range e.clashes {
		taken[i] = fmt.Sprintf(" %s in index %q", show.Value(c.key), c.index)
	}
	return ErrDuplicate.Error() + strings.Join(taken, ", and")
}

// Is matches [ErrDuplicate].
func (e *DuplicateError[T]) Is(target error) bool { return target == ErrDuplicate }

// checkPosition refuses a position that is not one of the first n.
func checkPosition(pos, n int) error {
	if pos < 0 || pos >= n {
		return fmt.Errorf("%w: %d is not in 0 to %d", ErrPosition, pos, n-1)
	}
	return nil
}
