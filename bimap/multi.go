package bimap

import (
	"encoding/json"
	"fmt"
	"iter"
	"slices"

	"github.com/tandem/tandem/internal/jsonx"
	"github.com/tandem/tandem/internal/show"
)

// Multi is a set of pairs that is looked up from either side: many to many, or
// from [NewManyToOne], with one value a key. The same pair twice counts once, and a
// key or value is there only while it is in some pair. An operation on one pair
// takes O(log n).
//
// It is safe for concurrent use, and every method is atomic. Reads never wait.
// Writers take turns, unlike those of [Map]. The zero value is ready to use, and is
// many to many.
type Multi[K, V comparable] struct {
	multiReader[K, V]
	inverse indexedLazy[*Multi[V, K]]
}

// MultiSnapshot is a [Multi] at one instant. It never changes.
type MultiSnapshot[K, V comparable] struct{ multiReader[K, V] }

// multiReader is the reading half of both. A snapshot's table has no writer.
type multiReader[K, V comparable] struct{ table indexedLazy[multiPairs[K, V]] }

// NewMulti returns an empty many-to-many map.
func NewMulti[K, V comparable]() *Multi[K, V] { return new(Multi[K, V]) }

// NewManyToOne returns an empty map in which a key has one value, as in a Go map,
// and a value has any number of keys. Its inverse is one to many.
func NewManyToOne[K, V comparable]() *Multi[K, V] { return multiOver(newMultiPairs[K, V](true)) }

// ManyToOneFrom is [NewManyToOne] with the entries of a Go map, whose values may
// repeat. Its only error is [ErrNaN].
func ManyToOneFrom[K, V comparable](entries map[K]V) (*Multi[K, V], error) {
	pairs := make([]Pair[K, V], 0, len(entries))
	for key, value := range entries {
		pairs = append(pairs, Pair[K, V]{key, value})
	}
	m := NewManyToOne[K, V]()
	if _, _, err := m.pairs().put(multiInsert, pairs...); err != nil {
		return nil, err
	}
	return m, nil
}

func multiOver[K, V comparable](t multiPairs[K, V]) *Multi[K, V] {
	m := new(Multi[K, V])
	m.table.set(t)
	return m
}

func multiSnapshotOver[K, V comparable](t multiPairs[K, V]) *MultiSnapshot[K, V] {
	s := new(MultiSnapshot[K, V])
	s.table.set(t)
	return s
}

func (m *multiReader[K, V]) pairs() multiPairs[K, V] {
	return m.table.get(func() multiPairs[K, V] { return newMultiPairs[K, V](false) })
}

// Get returns key's oldest value: in a many-to-one map, its only one. It never waits.
func (m *multiReader[K, V]) Get(key K) (V, bool) { return m.pairs().first(key) }

// GetKey returns value's oldest key. It never waits.
func (m *multiReader[K, V]) GetKey(value V) (K, bool) { return m.pairs().flipped().first(value) }

// ValuesOf yields key's values at one instant, oldest first. It never waits.
func (m *multiReader[K, V]) ValuesOf(key K) iter.Seq[V] { return m.pairs().valuesOf(key) }

// KeysOf yields value's keys at one instant, oldest first. It never waits.
func (m *multiReader[K, V]) KeysOf(value V) iter.Seq[K] { return m.pairs().flipped().valuesOf(value) }

// Count returns how many values key has, without visiting them. For a value's keys,
// ask the inverse. It never waits.
func (m *multiReader[K, V]) Count(key K) int { return m.pairs().count(key) }

// ContainsKey reports whether key is in some pair. It never waits.
func (m *multiReader[K, V]) ContainsKey(key K) bool { return m.Count(key) > 0 }

// ContainsValue reports whether value is in some pair. It never waits.
func (m *multiReader[K, V]) ContainsValue(value V) bool { return m.pairs().flipped().count(value) > 0 }

// ContainsPair reports whether value is among key's. It never waits.
func (m *multiReader[K, V]) ContainsPair(key K, value V) bool { return m.pairs().contains(key, value) }

// Len returns the number of pairs. It never waits.
func (m *multiReader[K, V]) Len() int { return m.pairs().len() }

// KeyCount returns the number of distinct keys, in O(1). It never waits.
func (m *multiReader[K, V]) KeyCount() int { return m.pairs().keyCount() }

// ValueCount returns the number of distinct values, in O(1). It never waits.
func (m *multiReader[K, V]) ValueCount() int { return m.pairs().flipped().keyCount() }

// All yields the pairs of one instant, oldest first. It never waits.
func (m *multiReader[K, V]) All() iter.Seq2[K, V] { return m.pairs().all() }

// Keys yields each key of one instant once, in no fixed order. It never waits.
func (m *multiReader[K, V]) Keys() iter.Seq[K] { return m.pairs().distinctKeys() }

// Values yields each value of one instant once, in no fixed order. It never waits.
func (m *multiReader[K, V]) Values() iter.Seq[V] { return m.pairs().flipped().distinctKeys() }

// groups yields each key of one instant with its values, sorted.
func (m *multiReader[K, V]) groups(yield func(K, []V) bool) {
	now := m.pairs().fork()
	for key := range now.distinctKeys() {
		if !yield(key, slices.SortedFunc(now.valuesOf(key), show.Compare)) {
			return
		}
	}
}

// String prints the pairs of one instant as fmt prints a map of sorted slices. It
// never waits.
func (m *multiReader[K, V]) String() string { return show.Map(m.groups) }

// multiGroup encodes as an array whatever V is; a []byte would come out as base64.
type multiGroup[V any] []V

func (g multiGroup[V]) MarshalJSON() ([]byte, error) { return jsonx.MarshalList(slices.Values(g)) }

// MarshalJSON encodes the pairs of one instant as a map from each key to a sorted
// array of its values. It never waits.
func (m *multiReader[K, V]) MarshalJSON() ([]byte, error) {
	return indexedEncode(func(yield func(K, multiGroup[V]) bool) {
		m.groups(func(key K, values []V) bool { return yield(key, values) })
	})
}

// Inverse returns a live view with the sides exchanged, whose own inverse is m. It
// never waits.
func (m *Multi[K, V]) Inverse() *Multi[V, K] {
	return m.inverse.get(func() *Multi[V, K] {
		inverse := multiOver(m.pairs().flipped())
		inverse.inverse.set(m)
		return inverse
	})
}

// Snapshot returns the map as it is now, in O(1). It never waits.
func (m *Multi[K, V]) Snapshot() *MultiSnapshot[K, V] { return multiSnapshotOver(m.pairs().fork()) }

// Insert adds a pair, and reports whether it is new. A second value for a key of a
// many-to-one map is a [*ConflictError]; the only other error is [ErrNaN]. It waits
// for other writers.
func (m *Multi[K, V]) Insert(key K, value V) (added bool, err error) {
	_, added, err = m.pairs().put(multiInsert, Pair[K, V]{key, value})
	return added, err
}

// ForcePut is Insert, but evicts and returns a pair that would have refused this
// one. So in a many-to-one map it rebinds key. It panics with [ErrNaN] on a NaN. It
// waits for other writers.
func (m *Multi[K, V]) ForcePut(key K, value V) Overlap[K, V] {
	evicted, _, err := m.pairs().put(multiForce, Pair[K, V]{key, value})
	return indexedForced(evicted, err)
}

// InsertAll inserts all of pairs at one instant, or none. It reads them to their
// end, and then waits for other writers.
func (m *Multi[K, V]) InsertAll(pairs iter.Seq2[K, V]) error {
	_, _, err := m.pairs().put(multiInsert, indexedCollect(pairs)...)
	return err
}

// Delete removes all of key's pairs, and returns their values. It waits for other writers.
func (m *Multi[K, V]) Delete(key K) []V { return m.pairs().delete(key) }

// DeleteValue removes all of value's pairs, and returns their keys. It waits for
// other writers.
func (m *Multi[K, V]) DeleteValue(value V) []K { return m.pairs().flipped().delete(value) }

// DeletePair removes one pair, and reports whether it was there. It waits for other writers.
func (m *Multi[K, V]) DeletePair(key K, value V) bool { return m.pairs().deletePair(key, value) }

// DeleteFunc removes the pairs for which del is true, and returns how many. It
// waits for other writers, and they wait for del, which must not write to the map.
func (m *Multi[K, V]) DeleteFunc(del func(K, V) bool) int { return m.pairs().deleteFunc(del) }

// Clear removes every pair. It waits for other writers.
func (m *Multi[K, V]) Clear() { m.pairs().clear() }

// UnmarshalJSON adds the pairs in data, all at one instant or none. It refuses a
// key that data repeats, and a pair that is repeated or already there. It waits for
// other writers.
func (m *Multi[K, V]) UnmarshalJSON(data []byte) error {
	var pairs []Pair[K, V]
	seen := map[K]bool{}
	if err := jsonx.UnmarshalMap(data, func(key K, values json.RawMessage) error {
		if seen[key] {
			return fmt.Errorf("%w %s", ErrDuplicateKey, show.Value(key))
		}
		seen[key] = true
		if err := jsonx.UnmarshalList(values, func(value V) error {
			pairs = append(pairs, Pair[K, V]{key, value})
			return jsonx.CheckHashable(value)
		}); err != nil {
			return fmt.Errorf("values of key %s: %w", show.Value(key), err)
		}
		return nil
	}); err != nil {
		return fmt.Errorf("bimap: decoding JSON: %w", err)
	}
	_, _, err := m.pairs().put(multiDecode, pairs...)
	return err
}

// Inverse returns the snapshot with its sides exchanged, in O(1). It never waits.
func (s *MultiSnapshot[K, V]) Inverse() *MultiSnapshot[V, K] {
	return multiSnapshotOver(s.pairs().flipped())
}

// Fork returns an independent map of the same pairs and kind, in O(1). It never waits.
func (s *MultiSnapshot[K, V]) Fork() *Multi[K, V] { return multiOver(s.pairs().fork()) }

// Equal reports whether two snapshots hold the same pairs. It never waits.
func (s *MultiSnapshot[K, V]) Equal(other *MultiSnapshot[K, V]) bool {
	return indexedSame(s.pairs(), other.pairs())
}

// UnmarshalJSON always fails. Decode into a [Multi] and take its snapshot.
func (s *MultiSnapshot[K, V]) UnmarshalJSON([]byte) error { return errIndexedSnapshot }
