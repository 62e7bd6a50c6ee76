package bimap

import (
	"iter"

	"github.com/tandem/tandem/internal/show"
	"github.com/tandem/tandem/multiindex"
)

// Symmetric links partners: once a and b are linked, each finds the other, and the
// link counts once. An item has one partner at most, which may be itself. In an
// [Overlap] or a [ConflictError], a is the key and b the value, and each stored
// link is turned to match.
//
// It is safe for concurrent use, and every method is atomic. Reads never wait.
// Writers take turns, unlike those of [Map]. The zero value is ready to use.
type Symmetric[T comparable] struct{ symmetricReader[T] }

// SymmetricSnapshot is a [Symmetric] at one instant. It never changes.
type SymmetricSnapshot[T comparable] struct{ symmetricReader[T] }

// symmetricReader is the reading half of both. A snapshot's table has no writer.
type symmetricReader[T comparable] struct {
	table indexedLazy[indexedPairs[T, T]]
}

// NewSymmetric returns a Symmetric with no links.
func NewSymmetric[T comparable]() *Symmetric[T] { return new(Symmetric[T]) }

// symmetricPairs files both ends of a link in one index, which serves as both sides.
func symmetricPairs[T comparable]() indexedPairs[T, T] {
	type link = Pair[T, T]
	ends := multiindex.UniqueBy("end", multiindex.Many(func(l link) []T { return []T{l.Key, l.Value} }), multiindex.Comparable[T]())
	side := func(of func(link) T, with func(link, T) link) *indexedSide[link, T] {
		turned := func(end T, l link) link {
			if of(l) != end {
				return link{l.Value, l.Key}
			}
			return l
		}
		return &indexedSide[link, T]{
			of: of, with: with, equal: indexedEqual[T],
			get: func(v multiindex.View[link], end T) (link, bool) {
				l, ok := ends.Get(v, end)
				return turned(end, l), ok
			},
			delete: func(w multiindex.Writer[link], end T) (link, bool) {
				l, ok := ends.Delete(w, end)
				return turned(end, l), ok
			},
		}
	}
	return newIndexed(multiindex.New(ends), side(indexedKey, indexedWithKey), side(indexedValue, indexedWithValue))
}

func (s *symmetricReader[T]) pairs() indexedPairs[T, T] { return s.table.get(symmetricPairs[T]) }

// Get returns item's partner. It never waits.
func (s *symmetricReader[T]) Get(item T) (T, bool) { return s.pairs().get(item) }

// Contains reports whether item has a partner. It never waits.
func (s *symmetricReader[T]) Contains(item T) bool {
	_, ok := s.Get(item)
	return ok
}

// ContainsPair reports whether a and b are partners. It never waits.
func (s *symmetricReader[T]) ContainsPair(a, b T) bool { return s.pairs().contains(a, b) }

// Len returns the number of links. It never waits.
func (s *symmetricReader[T]) Len() int { return s.pairs().len() }

// All yields each link of one instant once, oldest first, the way round that it was
// written. It never waits.
func (s *symmetricReader[T]) All() iter.Seq2[T, T] { return s.pairs().all() }

// lesserFirst makes the output depend on the links alone, not on how they were written.
func (s *symmetricReader[T]) lesserFirst(yield func(T, T) bool) {
	s.All()(func(a, b T) bool {
		if show.Compare(a, b) > 0 {
			a, b = b, a
		}
		return yield(a, b)
	})
}

// String prints the links of one instant as fmt prints a map, each once, with its
// lesser end as the key. It never waits.
func (s *symmetricReader[T]) String() string { return show.Map(s.lesserFirst) }

// MarshalJSON encodes what String prints, as [Map] would. It never waits.
func (s *symmetricReader[T]) MarshalJSON() ([]byte, error) { return indexedEncode(s.lesserFirst) }

// Snapshot returns the links as they are now, in O(1). It never waits.
func (s *Symmetric[T]) Snapshot() *SymmetricSnapshot[T] {
	snapshot := new(SymmetricSnapshot[T])
	snapshot.table.set(s.pairs().fork())
	return snapshot
}

// Insert links a and b, or returns a [*ConflictError] if either has a partner. It
// waits for other writers.
func (s *Symmetric[T]) Insert(a, b T) error {
	return indexedRefusal(s.pairs().put(indexedInsert, a, b))
}

// Put links a and b, parting a from any other partner, or returns a
// [*ConflictError] if b has another partner. It waits for other writers.
func (s *Symmetric[T]) Put(a, b T) error { return indexedRefusal(s.pairs().put(indexedPut, a, b)) }

// ForcePut links a and b, and returns the links that it broke, two at most. It
// panics with [ErrNaN] on a NaN. It waits for other writers.
func (s *Symmetric[T]) ForcePut(a, b T) Overlap[T, T] {
	return indexedForced(s.pairs().put(indexedForcePut, a, b))
}

// InsertAll inserts all of links at one instant, or none. It reads them to their
// end, and then waits for other writers.
func (s *Symmetric[T]) InsertAll(links iter.Seq2[T, T]) error {
	return s.pairs().insertAll(indexedCollect(links))
}

// Delete parts item from its partner, and returns the partner. It waits for other writers.
func (s *Symmetric[T]) Delete(item T) (T, bool) { return s.pairs().delete(item) }

// DeletePair parts a and b if they are partners. It waits for other writers.
func (s *Symmetric[T]) DeletePair(a, b T) bool { return s.pairs().deletePair(a, b) }

// DeleteFunc removes the links of All for which del is true, and returns how many.
// It waits for other writers, and they wait for del, which must not write to s.
func (s *Symmetric[T]) DeleteFunc(del func(a, b T) bool) int { return s.pairs().deleteFunc(del) }

// Clear removes every link. It waits for other writers.
func (s *Symmetric[T]) Clear() { s.pairs().clear() }

// UnmarshalJSON adds the links in data as InsertAll does, so a link that is given
// both ways round is a duplicate. It waits for other writers.
func (s *Symmetric[T]) UnmarshalJSON(data []byte) error { return indexedDecode(s.pairs(), data) }

// Fork returns an independent Symmetric of the same links, in O(1). It never waits.
func (s *SymmetricSnapshot[T]) Fork() *Symmetric[T] {
	fork := new(Symmetric[T])
	fork.table.set(s.pairs().fork())
	return fork
}

// Equal reports whether two snapshots hold the same links, either way round. It
// never waits.
func (s *SymmetricSnapshot[T]) Equal(other *SymmetricSnapshot[T]) bool {
	return indexedSame(s.pairs(), other.pairs())
}

// UnmarshalJSON always fails. Decode into a [Symmetric] and take its snapshot.
func (s *SymmetricSnapshot[T]) UnmarshalJSON([]byte) error { return errIndexedSnapshot }
