package concurrent

import (
	"fmt"

	"github.com/tandem/tandem/internal/kv"
)

// Compute calls f with the value of key, does what f asks, and returns what the
// key then holds: zero and false if nothing. It waits for other Compute
// callbacks on key; see the package's Compute contract.
func (m *Map[K, V]) Compute(key K, f func(old V, found bool) (V, Op)) (V, bool) {
	identity := &m.writable().Table.Identity
	if identity.IsNaN(key) {
		panic(ErrNaN)
	}
	var next *kv.Entry[K, V]
	m.turns.Take(identity, key, func() {
		for {
			seen := m.find(key)
			switch value, op := f(seen.Get()); op {
			case Keep:
				next = seen
			case Store:
				next = kv.NewEntry(key, value)
			case Delete:
				next = nil
			default:
				panic(fmt.Sprintf("concurrent: Compute callback returned unknown Op %d", op))
			}
			if m.writable().Replace(key, seen, next) {
				return
			}
		}
	})
	return next.Get()
}

// ComputeIfPresent is [Map.Compute], but calls f only if key has a value. It
// waits only then.
func (m *Map[K, V]) ComputeIfPresent(key K, f func(old V) (V, Op)) (V, bool) {
	if m.find(key) == nil {
		return *new(V), false
	}
	return m.Compute(key, func(old V, found bool) (V, Op) {
		if !found {
			return old, Keep
		}
		return f(old)
	})
}

// ComputeIfAbsent returns the value of key, first binding it to f's result if it
// has none. Only then does it wait, for other Compute callbacks on key.
//
// An error from f stores nothing and goes to this caller alone. When loaded is
// true the value is not f's, so a caller whose f ran knows to release what it
// built.
func (m *Map[K, V]) ComputeIfAbsent(key K, f func() (V, error)) (actual V, loaded bool, err error) {
	if actual, loaded = m.Load(key); loaded {
		return actual, true, nil
	}
	identity := &m.writable().Table.Identity
	if identity.IsNaN(key) {
		return actual, false, ErrNaN
	}
	m.turns.Take(identity, key, func() {
		if actual, loaded = m.Load(key); loaded {
			return
		}
		var built V
		if built, err = f(); err == nil {
			actual, loaded = m.LoadOrStore(key, built)
		}
	})
	return actual, loaded, err
}
