package bimap

import (
	"iter"

	"github.com/tandem/tandem/internal/show"
	"github.com/tandem/tandem/multiindex"
)

// Persistent is an immutable one-to-one map. A change returns a new version in
// O(log n), which shares the rest with the old one; a refused change returns the
// old one. Pass it by value, and keep any version for as long as you like.
//
// Nothing on it waits, and any goroutine may use any version. The zero value is empty.
type Persistent[K, V comparable] struct {
	_     [0]func() // == would compare identity, not pairs
	table indexedPairs[K, V]
}

func persistentSide[R any, K comparable](name string, of func(R) K, with func(R, K) R) (*indexedSide[R, K], multiindex.Index[R]) {
	x := multiindex.Unique(name, of)
	return &indexedSide[R, K]{of: of, with: with, equal: indexedEqual[K], get: x.Get, delete: x.Delete}, x
}

// fork returns a table that the caller may write until it wraps it in a Persistent.
func (p Persistent[K, V]) fork() indexedPairs[K, V] {
	if p.table != nil {
		return p.table.fork()
	}
	keys, byKey := persistentSide("key", indexedKey[K, V], indexedWithKey[K, V])
	values, byValue := persistentSide("value", indexedValue[K, V], indexedWithValue[K, V])
	return newIndexed(multiindex.New(byKey, byValue), keys, values)
}

func (p Persistent[K, V]) change(f func(indexedPairs[K, V]) error) (Persistent[K, V], error) {
	t := p.fork()
	if err := f(t); err != nil {
		return p, err
	}
	return Persistent[K, V]{table: t}, nil
}

// Get returns the value bound to key. It never waits.
func (p Persistent[K, V]) Get(key K) (value V, ok bool) {
	if p.table == nil {
		return value, false
	}
	return p.table.get(key)
}

// GetKey returns the key bound to value. It never waits.
func (p Persistent[K, V]) GetKey(value V) (K, bool) { return p.Inverse().Get(value) }

// ContainsKey reports whether key is bound. It never waits.
func (p Persistent[K, V]) ContainsKey(key K) bool {
	_, ok := p.Get(key)
	return ok
}

// ContainsValue reports whether value is bound. It never waits.
func (p Persistent[K, V]) ContainsValue(value V) bool { return p.Inverse().ContainsKey(value) }

// ContainsPair reports whether key is bound to value. It never waits.
func (p Persistent[K, V]) ContainsPair(key K, value V) bool {
	return p.table != nil && p.table.contains(key, value)
}

// Len returns the number of pairs. It never waits.
func (p Persistent[K, V]) Len() int {
	if p.table == nil {
		return 0
	}
	return p.table.len()
}

// All yields the pairs in the order in which they were last written. It never waits.
func (p Persistent[K, V]) All() iter.Seq2[K, V] {
	if p.table == nil {
		return func(func(K, V) bool) {}
	}
	return p.table.all()
}

// Keys yields the keys of All. It never waits.
func (p Persistent[K, V]) Keys() iter.Seq[K] { return indexedKeys(p.All()) }

// Values yields the values of All. It never waits.
func (p Persistent[K, V]) Values() iter.Seq[V] { return indexedValues(p.All()) }

// Inverse returns the same pairs with their sides exchanged, in O(1). It never waits.
func (p Persistent[K, V]) Inverse() Persistent[V, K] {
	if p.table == nil {
		return Persistent[V, K]{}
	}
	return Persistent[V, K]{table: p.table.flipped()}
}

// Equal reports whether two versions hold the same pairs, in any order. It never
// waits.
func (p Persistent[K, V]) Equal(other Persistent[K, V]) bool {
	return p.Len() == other.Len() && (p.Len() == 0 || indexedSame(p.table, other.table))
}

// Insert returns a version with one more pair, or a [*ConflictError] if its key or its
// value is taken. It never waits.
func (p Persistent[K, V]) Insert(key K, value V) (Persistent[K, V], error) {
	return p.change(func(t indexedPairs[K, V]) error { return indexedRefusal(t.put(indexedInsert, key, value)) })
}

// Put returns a version in which key is bound to value in place of any other, or a
// [*ConflictError] if another key holds value. It never waits.
func (p Persistent[K, V]) Put(key K, value V) (Persistent[K, V], error) {
	return p.change(func(t indexedPairs[K, V]) error { return indexedRefusal(t.put(indexedPut, key, value)) })
}

// ForcePut returns a version in which key is bound to value, and the pairs that were
// evicted from it, two at most. It panics with [ErrNaN] on a NaN. It never waits.
func (p Persistent[K, V]) ForcePut(key K, value V) (Persistent[K, V], Overlap[K, V]) {
	t := p.fork()
	return Persistent[K, V]{table: t}, indexedForced(t.put(indexedForcePut, key, value))
}

// InsertAll returns a version with all of pairs inserted, or the first error. It never
// waits.
func (p Persistent[K, V]) InsertAll(pairs iter.Seq2[K, V]) (Persistent[K, V], error) {
	return p.change(func(t indexedPairs[K, V]) error { return t.insertAll(indexedCollect(pairs)) })
}

// Delete returns a version without key's pair. It never waits.
func (p Persistent[K, V]) Delete(key K) Persistent[K, V] {
	t := p.fork()
	t.delete(key)
	return Persistent[K, V]{table: t}
}

// DeleteValue returns a version without value's pair. It never waits.
func (p Persistent[K, V]) DeleteValue(value V) Persistent[K, V] {
	return p.Inverse().Delete(value).Inverse()
}

// DeleteFunc returns a version without the pairs for which del is true. It never
// waits.
func (p Persistent[K, V]) DeleteFunc(del func(K, V) bool) Persistent[K, V] {
	t := p.fork()
	t.deleteFunc(del)
	return Persistent[K, V]{table: t}
}

// String prints the pairs as fmt prints a map. It never waits.
func (p Persistent[K, V]) String() string { return show.Map(p.All()) }

// MarshalJSON encodes the pairs as [Map] does. It never waits.
func (p Persistent[K, V]) MarshalJSON() ([]byte, error) { return indexedEncode(p.All()) }

// UnmarshalJSON assigns to *p a version with the pairs in data added, as by InsertAll.
// Like any assignment, it must not race with other uses of the variable. It never
// waits.
func (p *Persistent[K, V]) UnmarshalJSON(data []byte) (err error) {
	*p, err = p.change(func(t indexedPairs[K, V]) error { return indexedDecode(t, data) })
	return err
}
