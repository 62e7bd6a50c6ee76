package contract_test

import (
	"context"
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"testing"

	"go.uber.org/goleak"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/concurrent"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// liveMap is what the maps have in common, so long as no two keys share a value.
type liveMap[K, V comparable] interface {
	Load(K) (V, bool)
	Store(K, V)
	Delete(K)
	DeleteFunc(func(K, V) bool) int
	Clear()
	Len() int
	All() iter.Seq2[K, V]
	Compute(K, func(V, bool) (V, concurrent.Op)) (V, bool)
	ComputeIfPresent(K, func(V) (V, concurrent.Op)) (V, bool)
	ComputeIfAbsent(K, func() (V, error)) (V, bool, error)
	ComputeIfAbsentContext(context.Context, K, func(context.Context) (V, error)) (V, bool, error)
	Keys() iter.Seq[K]
	Values() iter.Seq[V]
	fmt.Stringer
	json.Marshaler
	json.Unmarshaler
}

// asMap gives a bimap the methods of a concurrent.Map. Errors become panics.
type asMap[K, V comparable] struct{ *bimap.Map[K, V] }

func (m asMap[K, V]) Load(key K) (V, bool) { return m.Get(key) }
func (m asMap[K, V]) Store(key K, value V) { must(value, true, m.Put(key, value)) }
func (m asMap[K, V]) Delete(key K)         { m.Map.Delete(key) }

func (m asMap[K, V]) Compute(key K, f func(V, bool) (V, concurrent.Op)) (V, bool) {
	return must(m.Map.Compute(key, f))
}

func (m asMap[K, V]) ComputeIfPresent(key K, f func(V) (V, concurrent.Op)) (V, bool) {
	return must(m.Map.ComputeIfPresent(key, f))
}

func must[V any](value V, ok bool, err error) (V, bool) {
	if err != nil {
		panic(err)
	}
	return value, ok
}

// maker makes empty maps of one type.
type maker[K, V comparable] struct {
	zero       func() liveMap[K, V]
	withHasher func(h concurrent.Hasher[K], capacity int) liveMap[K, V]
}

func eachMaker[K, V comparable](t *testing.T, f func(*testing.T, maker[K, V])) {
	t.Run("concurrent", func(t *testing.T) {
		f(t, maker[K, V]{
			func() liveMap[K, V] { return new(concurrent.Map[K, V]) },
			func(h concurrent.Hasher[K], n int) liveMap[K, V] {
				return concurrent.NewMapWithHasher[K, V](h, concurrent.WithCapacity(n))
			},
		})
	})
	t.Run("bimap", func(t *testing.T) {
		f(t, maker[K, V]{
			func() liveMap[K, V] { return asMap[K, V]{new(bimap.Map[K, V])} },
			func(h concurrent.Hasher[K], n int) liveMap[K, V] {
				return asMap[K, V]{bimap.NewWithHashers[K, V](h, nil, bimap.WithCapacity(n))}
			},
		})
	})
	t.Run("inverse", func(t *testing.T) {
		f(t, maker[K, V]{
			func() liveMap[K, V] { return asMap[K, V]{new(bimap.Map[V, K]).Inverse()} },
			func(h concurrent.Hasher[K], n int) liveMap[K, V] {
				return asMap[K, V]{bimap.NewWithHashers[V, K](nil, h, bimap.WithCapacity(n)).Inverse()}
			},
		})
	})
}

// eachMap runs f on the zero value of each type of map.
func eachMap[K, V comparable](t *testing.T, f func(*testing.T, liveMap[K, V])) {
	eachMaker(t, func(t *testing.T, mk maker[K, V]) { f(t, mk.zero()) })
}

type ints = liveMap[int, int]

// fill binds each key from lo up to hi to itself.
func fill(m ints, lo, hi int) {
	for i := lo; i < hi; i++ {
		m.Store(i, i)
	}
}

func drain(m ints, lo, hi int) {
	for i := lo; i < hi; i++ {
		m.Delete(i)
	}
}

func identity(n int) map[int]int {
	m := make(map[int]int, n)
	for i := range n {
		m[i] = i
	}
	return m
}

// holds checks that lookups, All and Len agree with want, on both sides of a bimap.
func holds[K, V comparable](t *testing.T, m liveMap[K, V], want map[K]V) {
	t.Helper()
	holdsOneWay(t, m, want)
	if b, ok := m.(asMap[K, V]); ok {
		inverse := map[V]K{}
		for key, value := range want {
			inverse[value] = key
		}
		holdsOneWay(t, asMap[V, K]{b.Inverse()}, inverse)
	}
}

func holdsOneWay[K, V comparable](t *testing.T, m liveMap[K, V], want map[K]V) {
	t.Helper()
	yielded := 0
	for range m.All() {
		yielded++
	}
	if m.Len() != len(want) || yielded != len(want) || !maps.Equal(maps.Collect(m.All()), want) {
		t.Fatalf("Len is %d and All yields %d: %.200s; want %d: %.200s", m.Len(), yielded, m, len(want), fmt.Sprint(want))
	}
	for key, value := range want {
		if got, ok := m.Load(key); !ok || got != value {
			t.Fatalf("key %v has %v, %v; want %v", key, got, ok, value)
		}
	}
}
