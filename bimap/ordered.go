package bimap

import (
	"cmp"
	"fmt"
	"iter"
	"reflect"

	"github.com/tandem/tandem/internal/show"
	"github.com/tandem/tandem/multiindex"
)

// Ordered is a one-to-one map that is sorted on both sides. Its ranges are over
// keys; for ranges over values, use those of its [Ordered.Inverse]. An operation on
// one pair takes O(log n).
//
// It is safe for concurrent use, and every method is atomic. Reads never wait.
// Writers take turns, unlike those of [Map].
//
// The zero value is ready to use if K and V are both numbers or strings.
type Ordered[K, V any] struct {
	orderedReader[K, V]
	inverse indexedLazy[*Ordered[V, K]]
}

// OrderedSnapshot is an [Ordered] at one instant. It never changes.
type OrderedSnapshot[K, V any] struct{ orderedReader[K, V] }

// orderedReader is the reading half of both. A snapshot's table has no writer.
type orderedReader[K, V any] struct {
	table indexedLazy[indexedPairs[K, V]]
}

// NewOrdered returns an empty map with both sides in ascending order.
func NewOrdered[K, V cmp.Ordered]() *Ordered[K, V] {
	return NewOrderedFunc(cmp.Compare[K], cmp.Compare[V])
}

// NewOrderedFunc returns an empty map sorted by two functions that follow the
// convention of [cmp.Compare]. They also define identity, so K and V need not be
// comparable. They must not write to the map.
func NewOrderedFunc[K, V any](keys func(a, b K) int, values func(a, b V) int) *Ordered[K, V] {
	return orderedOver(orderedPairs(keys, values))
}

func orderedOver[K, V any](t indexedPairs[K, V]) *Ordered[K, V] {
	m := new(Ordered[K, V])
	m.table.set(t)
	return m
}

func orderedSnapshotOver[K, V any](t indexedPairs[K, V]) *OrderedSnapshot[K, V] {
	s := new(OrderedSnapshot[K, V])
	s.table.set(t)
	return s
}

func orderedPairs[K, V any](compareKeys func(a, b K) int, compareValues func(a, b V) int) indexedPairs[K, V] {
	keys := orderedSide("key", indexedKey[K, V], indexedWithKey[K, V], compareKeys)
	values := orderedSide("value", indexedValue[K, V], indexedWithValue[K, V], compareValues)
	return newIndexed(multiindex.New(keys.sorted, values.sorted), keys, values)
}

func orderedSide[R, K any](name string, of func(R) K, with func(R, K) R, compare func(a, b K) int) *indexedSide[R, K] {
	x := multiindex.OrderedUniqueBy(name, multiindex.One(of), compare)
	equal := func(a, b K) bool { return compare(a, b) == 0 }
	return &indexedSide[R, K]{of, with, equal, x.Get, x.Delete, x.OrderedIndex}
}

// orderedNaturally returns cmp.Compare for a T that could have been given to it, or nil.
func orderedNaturally[T any]() func(a, b T) int {
	switch zero := reflect.Zero(reflect.TypeFor[T]()); {
	case zero.CanInt():
		return func(a, b T) int { return cmp.Compare(reflect.ValueOf(a).Int(), reflect.ValueOf(b).Int()) }
	case zero.CanUint():
		return func(a, b T) int { return cmp.Compare(reflect.ValueOf(a).Uint(), reflect.ValueOf(b).Uint()) }
	case zero.CanFloat():
		return func(a, b T) int { return cmp.Compare(reflect.ValueOf(a).Float(), reflect.ValueOf(b).Float()) }
	case zero.Kind() == reflect.String:
		return func(a, b T) int { return cmp.Compare(reflect.ValueOf(a).String(), reflect.ValueOf(b).String()) }
	}
	return nil
}

// usable refuses a zero value whose types have no order of their own.
func (m *orderedReader[K, V]) usable() error {
	if m.table.p.Load() == nil && (orderedNaturally[K]() == nil || orderedNaturally[V]() == nil) {
		return fmt.Errorf("bimap: an Ordered[%v, %v] must be made with NewOrderedFunc", reflect.TypeFor[K](), reflect.TypeFor[V]())
	}
	return nil
}

func (m *orderedReader[K, V]) pairs() indexedPairs[K, V] {
	return m.table.get(func() indexedPairs[K, V] {
		if err := m.usable(); err != nil {
			panic(err)
		}
		return orderedPairs(orderedNaturally[K](), orderedNaturally[V]())
	})
}

// Get returns the value bound to key. It never waits.
func (m *orderedReader[K, V]) Get(key K) (V, bool) { return m.pairs().get(key) }

// GetKey returns the key bound to value. It never waits.
func (m *orderedReader[K, V]) GetKey(value V) (K, bool) { return m.pairs().flipped().get(value) }

// ContainsKey reports whether key is bound. It never waits.
func (m *orderedReader[K, V]) ContainsKey(key K) bool {
	_, ok := m.Get(key)
	return ok
}

// ContainsValue reports whether value is bound. It never waits.
func (m *orderedReader[K, V]) ContainsValue(value V) bool {
	_, ok := m.GetKey(value)
	return ok
}

// ContainsPair reports whether key is bound to value. It never waits.
func (m *orderedReader[K, V]) ContainsPair(key K, value V) bool {
	return m.pairs().contains(key, value)
}

// Len returns the number of pairs. It never waits.
func (m *orderedReader[K, V]) Len() int { return m.pairs().len() }

// All yields the pairs of one instant, lowest key first. It never waits.
func (m *orderedReader[K, V]) All() iter.Seq2[K, V] { return m.whole().All() }

// Backward yields what All does, in reverse. It never waits.
func (m *orderedReader[K, V]) Backward() iter.Seq2[K, V] { return m.whole().Backward() }

// Keys yields the keys of All. It never waits.
func (m *orderedReader[K, V]) Keys() iter.Seq[K] { return indexedKeys(m.All()) }

// Values yields the values of All, so in the order of their keys. It never waits.
func (m *orderedReader[K, V]) Values() iter.Seq[V] { return indexedValues(m.All()) }

// First returns the pair with the lowest key. It never waits.
func (m *orderedReader[K, V]) First() (K, V, bool) { return m.whole().First() }

// Last returns the pair with the highest key. It never waits.
func (m *orderedReader[K, V]) Last() (K, V, bool) { return m.whole().Last() }

func (m *orderedReader[K, V]) whole() OrderedRange[K, V] { return OrderedRange[K, V]{pairs: m.pairs()} }

// AtLeast is the range of keys from key up.
func (m *orderedReader[K, V]) AtLeast(key K) OrderedRange[K, V] { return m.whole().AtLeast(key) }

// Above is the range of keys greater than key.
func (m *orderedReader[K, V]) Above(key K) OrderedRange[K, V] { return m.whole().Above(key) }

// AtMost is the range of keys up to and including key.
func (m *orderedReader[K, V]) AtMost(key K) OrderedRange[K, V] { return m.whole().AtMost(key) }

// Below is the range of keys less than key.
func (m *orderedReader[K, V]) Below(key K) OrderedRange[K, V] { return m.whole().Below(key) }

// String prints the pairs of one instant as fmt prints a map. It never waits.
func (m *orderedReader[K, V]) String() string { return show.Map(m.All()) }

// MarshalJSON encodes the pairs of one instant as [Map] does. It never waits.
func (m *orderedReader[K, V]) MarshalJSON() ([]byte, error) {
	if err := m.usable(); err != nil {
		return nil, err
	}
	return indexedEncode(m.All())
}

// Inverse returns a live view with the sides exchanged, whose own inverse is m. It
// never waits.
func (m *Ordered[K, V]) Inverse() *Ordered[V, K] {
	return m.inverse.get(func() *Ordered[V, K] {
		inverse := orderedOver(m.pairs().flipped())
		inverse.inverse.set(m)
		return inverse
	})
}

// Snapshot returns the map as it is now, in O(1). It never waits.
func (m *Ordered[K, V]) Snapshot() *OrderedSnapshot[K, V] {
	return orderedSnapshotOver(m.pairs().fork())
}

// Insert adds a pair, or returns a [*ConflictError] if its key or its value is
// taken. It waits for other writers.
func (m *Ordered[K, V]) Insert(key K, value V) error {
	return indexedRefusal(m.pairs().put(indexedInsert, key, value))
}

// Put binds key to value in place of any other, or returns a [*ConflictError] if
// another key holds value. It waits for other writers.
func (m *Ordered[K, V]) Put(key K, value V) error {
	return indexedRefusal(m.pairs().put(indexedPut, key, value))
}

// ForcePut binds key to value, and returns the pairs that it evicted, two at most.
// It panics with [ErrNaN] on a NaN. It waits for other writers.
func (m *Ordered[K, V]) ForcePut(key K, value V) Overlap[K, V] {
	return indexedForced(m.pairs().put(indexedForcePut, key, value))
}

// ForcePutIfAbsent is ForcePut unless key is bound, and reports whether it wrote.
// It waits for other writers.
func (m *Ordered[K, V]) ForcePutIfAbsent(key K, value V) bool {
	return indexedPutIfAbsent(m.pairs(), key, value)
}

// InsertAll inserts all of pairs at one instant, or none. It reads them to their
// end, and then waits for other writers.
func (m *Ordered[K, V]) InsertAll(pairs iter.Seq2[K, V]) error {
	return m.pairs().insertAll(indexedCollect(pairs))
}

// Delete removes key's pair and returns its value. It waits for other writers.
func (m *Ordered[K, V]) Delete(key K) (V, bool) { return m.pairs().delete(key) }

// DeleteValue removes value's pair and returns its key. It waits for other writers.
func (m *Ordered[K, V]) DeleteValue(value V) (K, bool) { return m.pairs().flipped().delete(value) }

// DeletePair removes key if it is bound to value. It waits for other writers.
func (m *Ordered[K, V]) DeletePair(key K, value V) bool { return m.pairs().deletePair(key, value) }

// DeleteRange removes the pairs of m whose keys are within r's bounds, and returns
// how many: m.DeleteRange(m.Below(10)). It waits for other writers.
func (m *Ordered[K, V]) DeleteRange(r OrderedRange[K, V]) int {
	if r.pairs == nil {
		return 0
	}
	return m.pairs().deleteRange(r.bounds)
}

// DeleteFunc removes the pairs for which del is true, and returns how many. It
// waits for other writers, and they wait for del, which must not write to the map.
func (m *Ordered[K, V]) DeleteFunc(del func(K, V) bool) int { return m.pairs().deleteFunc(del) }

// Clear removes every pair. It waits for other writers.
func (m *Ordered[K, V]) Clear() { m.pairs().clear() }

// UnmarshalJSON adds the pairs in data as InsertAll does. It waits for other writers.
func (m *Ordered[K, V]) UnmarshalJSON(data []byte) error {
	if err := m.usable(); err != nil {
		return err
	}
	return indexedDecode(m.pairs(), data)
}

// Inverse returns the snapshot with its sides exchanged, in O(1). It never waits.
func (s *OrderedSnapshot[K, V]) Inverse() *OrderedSnapshot[V, K] {
	return orderedSnapshotOver(s.pairs().flipped())
}

// Fork returns an independent map of the same pairs, in O(1). It never waits.
func (s *OrderedSnapshot[K, V]) Fork() *Ordered[K, V] { return orderedOver(s.pairs().fork()) }

// Equal reports whether two snapshots hold the same pairs. It never waits.
func (s *OrderedSnapshot[K, V]) Equal(other *OrderedSnapshot[K, V]) bool {
	return indexedSame(s.pairs(), other.pairs())
}

// UnmarshalJSON always fails. Decode into an [Ordered] and take its snapshot.
func (s *OrderedSnapshot[K, V]) UnmarshalJSON([]byte) error { return errIndexedSnapshot }
