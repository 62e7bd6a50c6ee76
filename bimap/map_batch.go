package bimap

import (
	"iter"

	"github.com/tandem/tandem/internal/base/typed"
)

// InsertAll inserts all the pairs at one instant, or none. It returns a
// [*ConflictError] for the first that shares a key or value with the map or with
// an earlier pair; in a race with other writers, it may be a later one. It reads
// pairs to the end before it changes anything, so the iterator may use the map. It
// is lock-free: only writers of the batch's own keys and values notice it, and
// they help it along.
func (m *Map[K, V]) InsertAll(pairs iter.Seq2[K, V]) error {
	keys, values := columnsOf(pairs)
	return refusalOf[K, V](m.view().InsertAll(keys, values))
}

// Replace makes these the only pairs, at one instant, also through Inverse: a reload
// that no reader sees half done. If they conflict with each other, nothing changes,
// and it returns a [*ConflictError] for the first that shares a key or value with an
// earlier one. It reads pairs to the end before it changes anything, so the iterator
// may use the map. It never waits.
func (m *Map[K, V]) Replace(pairs iter.Seq2[K, V]) error {
	return refusalOf[K, V](m.ready().Replace(columnsOf(pairs)))
}

// columnsOf is not inlined, since each copy of it would lengthen every importer's build.
//
//go:noinline
func columnsOf[K, V any](pairs iter.Seq2[K, V]) (typed.Column, typed.Column) {
	var keys []K
	var values []V
	for key, value := range pairs {
		keys, values = append(keys, key), append(values, value)
	}
	return typed.ColumnOf(keys), typed.ColumnOf(values)
}

// Collect returns a new map of the pairs, or a [*ConflictError] for the first
// that shares a key or value with an earlier one.
func Collect[K, V comparable](pairs iter.Seq2[K, V]) (*Map[K, V], error) {
	m := New[K, V]()
	for key, value := range pairs {
		if err := m.Insert(key, value); err != nil {
			return nil, err
		}
	}
	return m, nil
}
