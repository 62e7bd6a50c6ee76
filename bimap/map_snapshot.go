package bimap

import (
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/frozen/flat"
)

func thaw[K, V comparable](c *flat.Columns) *Map[K, V] {
	m := made[K, V]()
	m.core.Fill(typed.PairLayout[K, V](), c)
	return m
}

func filter[K, V any](c *flat.Columns, keep func(K, V) bool) *flat.Columns {
	return c.Filter(func(key, value typed.Ref) bool { return keep(*(*K)(key), *(*V)(value)) })
}

// Freeze copies the pairs in one consistent snapshot, and keeps the Hashers. It is lock-free,
// and writers do not wait for it.
func (m *Map[K, V]) Freeze() *Frozen[K, V] { return new(Frozen[K, V]).set(m.view().Columns()) }

// Clone returns an independent map that holds a snapshot of the pairs, with the same
// Hashers. It is lock-free, and writers do not wait for it.
func (m *Map[K, V]) Clone() *Map[K, V] { return thaw[K, V](m.view().Columns()) }

// Filter is [Map.Clone] of the pairs that keep accepts. keep runs after the snapshot is
// taken, and may call any method.
func (m *Map[K, V]) Filter(keep func(K, V) bool) *Map[K, V] {
	return thaw[K, V](filter(m.view().Columns(), keep))
}

// Retain is [Map.Clone] of the pairs with the given keys. It leaves m as it is,
// and takes time for all of m.
func (m *Map[K, V]) Retain(keys ...K) *Map[K, V] {
	return thaw[K, V](m.view().Columns().Retain(typed.ColumnOf(keys)))
}

// Equal reports whether m and other hold the same pairs, by the Hashers of both. A
// nil map counts as empty. Each is read in a separate snapshot. It is lock-free.
func (m *Map[K, V]) Equal(other *Map[K, V]) bool {
	if m == nil || other == nil {
		return (m == nil || m.Len() == 0) && (other == nil || other.Len() == 0)
	}
	return m == other || m.Freeze().Equal(other.Freeze())
}

// String prints a snapshot of the pairs as a Go map. It is lock-free.
func (m *Map[K, V]) String() string { return m.view().Columns().String() }
