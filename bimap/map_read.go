package bimap

import (
	"iter"
	"slices"

	"github.com/tandem/tandem/internal/pairs"
)

// Result is the answer for one key of a batch.
type Result[V any] struct {
	Value V
	Found bool
}

// Get returns the value bound to key. It is wait-free.
func (m *Map[K, V]) Get(key K) (V, bool) {
	v := m.state.Load()
	if v == nil {
		v = m.sharedView()
	}
	if r := v.FindInline(key); r != nil {
		return v.Value(r), true
	}
	return *new(V), false
}

// GetKey returns the key bound to value. It is wait-free.
func (m *Map[K, V]) GetKey(value V) (K, bool) {
	v := m.state.Load()
	if v == nil {
		v = m.sharedView()
	}
	if r := v.Inverse().FindInline(value); r != nil {
		return v.Inverse().Value(r), true
	}
	return *new(K), false
}

// GetBatch appends to dst the result of Get for each key. It overlaps their
// cache misses, which pays on a large map. It is wait-free; each key is read at
// an instant of its own, in no fixed order.
func (m *Map[K, V]) GetBatch(dst []Result[V], keys []K) []Result[V] {
	v := m.view()
	dst = slices.Grow(dst, len(keys))
	var found [pairs.Block]*pairs.Record
	for len(keys) > 0 {
		n := min(len(keys), len(found))
		v.FindBlock(&found, keys[:n])
		for _, r := range found[:n] {
			if r == nil {
				dst = append(dst, Result[V]{})
			} else {
				dst = append(dst, Result[V]{v.Value(r), true})
			}
		}
		keys = keys[n:]
	}
	return dst
}

// ContainsKey reports whether key is bound. It is wait-free.
func (m *Map[K, V]) ContainsKey(key K) bool { return m.view().Find(key) != nil }

// ContainsValue reports whether value is bound. It is wait-free.
func (m *Map[K, V]) ContainsValue(value V) bool { return m.view().Inverse().Find(value) != nil }

// ContainsPair reports whether key is bound to value. It is wait-free.
func (m *Map[K, V]) ContainsPair(key K, value V) bool {
	v := m.view()
	r := v.Find(key)
	return r != nil && v.Inverse().Identity().Equal(v.Value(r), value)
}

// Len returns the number of pairs, exact when no write is in flight. It is
// wait-free, and does not scan them.
func (m *Map[K, V]) Len() int { return m.view().Len() }

// records stops at a Clear, since no key is there throughout one.
func (m *Map[K, V]) records(yield func(*pairs.View[K, V], *pairs.Record) bool) {
	v := m.view()
	v.Scan(func(r *pairs.Record) bool { return m.view() == v && yield(v, r) })
}

// All yields the pairs in no fixed order. A key that is there throughout comes
// once, and no key comes twice; a value that moves between keys may. For a view
// of one instant, use [Map.Freeze]. It never waits, and the loop may call any
// method.
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		m.records(func(v *pairs.View[K, V], r *pairs.Record) bool { return yield(v.Key(r), v.Value(r)) })
	}
}

// Keys yields the keys as [Map.All] does.
func (m *Map[K, V]) Keys() iter.Seq[K] {
	return func(yield func(K) bool) {
		m.records(func(v *pairs.View[K, V], r *pairs.Record) bool { return yield(v.Key(r)) })
	}
}

// Values yields the keys of the inverse, so no value comes twice. It never waits.
func (m *Map[K, V]) Values() iter.Seq[V] { return m.Inverse().Keys() }
