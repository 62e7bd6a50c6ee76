package bimap

import (
	"github.com/tandem/tandem/internal/flat"
	"github.com/tandem/tandem/internal/hashing"
	"github.com/tandem/tandem/internal/pairs"
	"github.com/tandem/tandem/internal/show"
)

// columns is pairs that are one to one, and what makes them so.
type columns[K, V comparable] struct {
	keys          []K
	values        []V
	keyIdentity   hashing.Identity[K]
	valueIdentity hashing.Identity[V]
}

func (m *Map[K, V]) snapshot() columns[K, V] {
	v := m.view()
	records := v.Snapshot()
	c := columns[K, V]{make([]K, len(records)), make([]V, len(records)), *v.Identity(), *v.Inverse().Identity()}
	for i, r := range records {
		c.keys[i], c.values[i] = v.Key(r), v.Value(r)
	}
	return c
}

func (c columns[K, V]) all(yield func(K, V) bool) {
	for i := range c.keys {
		if !yield(c.keys[i], c.values[i]) {
			return
		}
	}
}

func (c columns[K, V]) filter(keep func(K, V) bool) columns[K, V] {
	var kept []int
	for i := range c.keys {
		if keep(c.keys[i], c.values[i]) {
			kept = append(kept, i)
		}
	}
	return c.pick(kept)
}

func (c columns[K, V]) pick(positions []int) columns[K, V] {
	keys, values := make([]K, len(positions)), make([]V, len(positions))
	for i, at := range positions {
		keys[i], values[i] = c.keys[at], c.values[at]
	}
	c.keys, c.values = keys, values
	return c
}

func (c columns[K, V]) freeze() *Frozen[K, V] {
	return frozenOf(flat.New(c.keyIdentity, c.keys), flat.New(c.valueIdentity, c.values))
}

func (c columns[K, V]) thaw() *Map[K, V] {
	v := pairs.New(c.keyIdentity.Reseeded(), c.valueIdentity.Reseeded(), 0)
	v.Fill(c.keys, c.values)
	m := new(Map[K, V])
	m.state.Store(v)
	return m
}

// Freeze copies the pairs at one instant, and keeps the Hashers. It is lock-free,
// and writers do not wait for it.
func (m *Map[K, V]) Freeze() *Frozen[K, V] { return m.snapshot().freeze() }

// Clone returns an independent map of the pairs at one instant, with the same
// Hashers. It is lock-free, and writers do not wait for it.
func (m *Map[K, V]) Clone() *Map[K, V] { return m.snapshot().thaw() }

// Filter is [Map.Clone] of the pairs that keep accepts. keep runs after the
// instant, and may call any method.
func (m *Map[K, V]) Filter(keep func(K, V) bool) *Map[K, V] { return m.snapshot().filter(keep).thaw() }

// Retain is [Map.Clone] of the pairs with the given keys. It leaves m as it is,
// and takes time for all of m.
func (m *Map[K, V]) Retain(keys ...K) *Map[K, V] {
	wanted := flat.Empty(*m.view().Identity(), keys)
	for i, key := range keys {
		if wanted.Find(key) < 0 {
			wanted.Add(i)
		}
	}
	return m.Filter(func(key K, _ V) bool { return wanted.Find(key) >= 0 })
}

// String prints the pairs at one instant as a Go map. It is lock-free.
func (m *Map[K, V]) String() string { return show.Map(m.snapshot().all) }
