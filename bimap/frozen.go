package bimap

import (
	"iter"
	"slices"

	"github.com/tandem/tandem/internal/flat"
	"github.com/tandem/tandem/internal/hashing"
	"github.com/tandem/tandem/internal/show"
)

// Frozen is a one-to-one map that never changes. It stores each pair once, in
// flat arrays, at 15 bytes beyond the key and value, and holds up to 2^31-1 of
// them. Its methods are wait-free. The zero value is empty.
type Frozen[K, V comparable] struct {
	keys    flat.Index[K]
	values  flat.Index[V]
	inverse *Frozen[V, K]
}

func frozenOf[K, V comparable](keys flat.Index[K], values flat.Index[V]) *Frozen[K, V] {
	f := new(Frozen[K, V])
	f.set(keys, values)
	return f
}

func (f *Frozen[K, V]) set(keys flat.Index[K], values flat.Index[V]) {
	*f = Frozen[K, V]{keys, values, &Frozen[V, K]{values, keys, f}}
}

func (f *Frozen[K, V]) columns() columns[K, V] {
	if f.inverse == nil {
		return columns[K, V]{keyIdentity: hashing.Comparable[K](nil), valueIdentity: hashing.Comparable[V](nil)}
	}
	return columns[K, V]{f.keys.Keys, f.values.Keys, f.keys.Identity, f.values.Identity}
}

// Get returns the value bound to key.
func (f *Frozen[K, V]) Get(key K) (V, bool) {
	if at := f.keys.FindInline(key); at >= 0 {
		return f.values.Keys[at], true
	}
	return *new(V), false
}

// GetKey returns the key bound to value.
func (f *Frozen[K, V]) GetKey(value V) (K, bool) {
	if at := f.values.FindInline(value); at >= 0 {
		return f.keys.Keys[at], true
	}
	return *new(K), false
}

// GetBatch appends to dst the result of Get for each key.
func (f *Frozen[K, V]) GetBatch(dst []Result[V], keys []K) []Result[V] {
	dst = slices.Grow(dst, len(keys))
	for _, key := range keys {
		value, found := f.Get(key)
		dst = append(dst, Result[V]{value, found})
	}
	return dst
}

// ContainsKey reports whether key is bound.
func (f *Frozen[K, V]) ContainsKey(key K) bool { return f.keys.Find(key) >= 0 }

// ContainsValue reports whether value is bound.
func (f *Frozen[K, V]) ContainsValue(value V) bool { return f.values.Find(value) >= 0 }

// ContainsPair reports whether key is bound to value.
func (f *Frozen[K, V]) ContainsPair(key K, value V) bool {
	at := f.keys.Find(key)
	return at >= 0 && f.values.Identity.Equal(f.values.Keys[at], value)
}

// Inverse returns the same pairs from the other side, without copying them.
func (f *Frozen[K, V]) Inverse() *Frozen[V, K] {
	if f.inverse == nil {
		c := f.columns()
		return &Frozen[V, K]{flat.New(c.valueIdentity, nil), flat.New(c.keyIdentity, nil), f}
	}
	return f.inverse
}

// Len returns the number of pairs.
func (f *Frozen[K, V]) Len() int { return len(f.keys.Keys) }

// All yields the pairs, in an order that is arbitrary but the same each time,
// and the same as that of Keys and Values.
func (f *Frozen[K, V]) All() iter.Seq2[K, V] { return f.columns().all }

// Keys yields the keys.
func (f *Frozen[K, V]) Keys() iter.Seq[K] { return slices.Values(f.keys.Keys) }

// Values yields the values.
func (f *Frozen[K, V]) Values() iter.Seq[V] { return slices.Values(f.values.Keys) }

// Filter returns a new Frozen of the pairs that keep accepts.
func (f *Frozen[K, V]) Filter(keep func(K, V) bool) *Frozen[K, V] {
	return f.columns().filter(keep).freeze()
}

// Retain returns a new Frozen of the pairs with the given keys.
func (f *Frozen[K, V]) Retain(keys ...K) *Frozen[K, V] {
	var positions []int
	for _, key := range keys {
		if at := f.keys.Find(key); at >= 0 {
			positions = append(positions, at)
		}
	}
	slices.Sort(positions)
	return f.columns().pick(slices.Compact(positions)).freeze()
}

// Unfreeze returns an independent [Map] of the same pairs, with the same Hashers.
func (f *Frozen[K, V]) Unfreeze() *Map[K, V] { return f.columns().thaw() }

// String prints the pairs as a Go map.
func (f *Frozen[K, V]) String() string { return show.Map(f.All()) }

// Equal reports whether f and other hold the same pairs, by the Hashers of both.
func (f *Frozen[K, V]) Equal(other *Frozen[K, V]) bool {
	return f.Len() == other.Len() && f.within(other) && other.within(f)
}

func (f *Frozen[K, V]) within(other *Frozen[K, V]) bool {
	for i, key := range f.keys.Keys {
		if !other.ContainsPair(key, f.values.Keys[i]) {
			return false
		}
	}
	return true
}

// Diff is what changed between two snapshots, by key, in no fixed order.
type Diff[K, V any] struct {
	Added, Removed []Pair[K, V]
	Rebound        []Change[K, V]
}

// Change is a key that is bound to another value than before.
type Change[K, V any] struct {
	Key      K
	Old, New V
}

// Diff returns the changes that lead from f to newer, which should have the same
// Hashers.
func (f *Frozen[K, V]) Diff(newer *Frozen[K, V]) (d Diff[K, V]) {
	for key, old := range f.All() {
		if value, ok := newer.Get(key); !ok {
			d.Removed = append(d.Removed, Pair[K, V]{key, old})
		} else if !newer.values.Identity.Equal(old, value) {
			d.Rebound = append(d.Rebound, Change[K, V]{key, old, value})
		}
	}
	for key, value := range newer.All() {
		if !f.ContainsKey(key) {
			d.Added = append(d.Added, Pair[K, V]{key, value})
		}
	}
	return d
}
