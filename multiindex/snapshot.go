package multiindex

import (
	"iter"

	"github.com/tandem/tandem/internal/persistent/indexed"
)

// Snapshot is a consistent view of a table. It never changes, and nothing on it waits.
type Snapshot[T any] struct {
	_      [0]*T
	frozen *indexed.Version
}

func (s *Snapshot[T]) view(bool) version[T] { return version[T]{of: s.frozen.OrEmpty()} }

func (s *Snapshot[T]) orEmpty() *indexed.Version {
	if s == nil {
		return indexed.Empty
	}
	return s.frozen.OrEmpty()
}

// Fork returns an independent table with the same rows and indexes, in O(1). It never
// waits.
func (s *Snapshot[T]) Fork() *Table[T] { return &Table[T]{rows: rowsFrom(s.orEmpty())} }

// Len returns the number of rows. It never waits.
func (s *Snapshot[T]) Len() int { return s.orEmpty().Len() }

// All yields the rows in the order of [Table.All]. It never waits.
func (s *Snapshot[T]) All() iter.Seq[T] { return s.all }

func (s *Snapshot[T]) all(yield func(T) bool) { eachRow(s.orEmpty(), yield) }

// String prints All as fmt prints a slice. It never waits.
func (s *Snapshot[T]) String() string { return s.orEmpty().String() }

// Equal is [Table.Equal] for snapshots. It never waits.
func (s *Snapshot[T]) Equal(other *Snapshot[T]) bool { return s.orEmpty().Equal(other.orEmpty(), nil) }

// EqualFunc is [Table.EqualFunc] for snapshots. It never waits.
func (s *Snapshot[T]) EqualFunc(other *Snapshot[T], equal func(a, b T) bool) bool {
	return equalBy(s.orEmpty(), other.orEmpty(), equal)
}
