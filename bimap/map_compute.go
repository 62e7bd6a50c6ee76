package bimap

import (
	"fmt"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/pairs"
)

// Op is what a Compute callback wants done.
type Op = concurrent.Op

// The Ops, as in package concurrent.
const (
	Keep   = concurrent.Keep
	Store  = concurrent.Store
	Delete = concurrent.Delete
)

// Compute calls f with the value of key, does what f asks, and returns what the
// key then holds: zero and false if nothing. It stores as [Map.Put] does: a value
// that another key holds is an error, and nothing changes.
//
// It follows the Compute contract of package concurrent, and so waits for other
// callbacks on key. A write from the other side counts as a plain write, even a
// Compute. f must not change key's pair, and nested Computes must be ordered like
// locks.
func (m *Map[K, V]) Compute(key K, f func(old V, found bool) (V, Op)) (value V, found bool, err error) {
	identity := m.view().Identity()
	if identity.IsNaN(key) {
		return value, false, ErrNaN
	}
	m.turns.Take(identity, key, func() {
		for done := false; !done; {
			v := m.view()
			seen := v.Find(key)
			if value, found = *new(V), seen != nil; found {
				value = v.Value(seen)
			}
			switch next, op := f(value, found); {
			case op == Store:
				if done, err = m.replace(key, seen, next); done && err == nil {
					value, found = next, true
				}
			case op == Delete && found:
				done, value, found = m.removeRecord(key, seen), *new(V), false
			case op == Delete || op == Keep:
				done = m.view().Find(key) == seen
			default:
				panic(fmt.Sprintf("bimap: Compute callback returned unknown Op %d", op))
			}
		}
	})
	return value, found, err
}

// replace is Put if key's pair is still the very record seen, which may be nil.
// Otherwise it is not done.
func (m *Map[K, V]) replace(key K, seen *pairs.Record, value V) (done bool, err error) {
	v := m.view()
	if hasNaN(v, key, value) {
		return true, ErrNaN
	}
	byKey, byValue, stored := v.Put(key, value, func(byKey, byValue *pairs.Record) bool {
		return byKey == seen && valueFree(byKey, byValue)
	})
	if !stored && byKey == seen {
		return true, conflictOf(v, key, value, nil, byValue)
	}
	return stored, nil
}

// ComputeIfPresent is [Map.Compute], but calls f only if key is bound. It waits
// only then.
func (m *Map[K, V]) ComputeIfPresent(key K, f func(old V) (V, Op)) (V, bool, error) {
	if !m.ContainsKey(key) {
		return *new(V), false, nil
	}
	return m.Compute(key, func(old V, found bool) (V, Op) {
		if !found {
			return old, Keep
		}
		return f(old)
	})
}

// ComputeIfAbsent returns the value of key, first binding it to f's result if it
// has none. Only then does it wait, as [Map.Compute] does.
//
// An error from f, or a value that another key holds, stores nothing and goes to
// this caller alone. When loaded is true the value is not f's, so a caller whose
// f ran knows to release what it built.
func (m *Map[K, V]) ComputeIfAbsent(key K, f func() (V, error)) (actual V, loaded bool, err error) {
	if actual, loaded = m.Get(key); loaded {
		return actual, true, nil
	}
	identity := m.view().Identity()
	if identity.IsNaN(key) {
		return actual, false, ErrNaN
	}
	m.turns.Take(identity, key, func() {
		if actual, loaded = m.Get(key); loaded {
			return
		}
		var built V
		for built, err = f(); err == nil && !loaded; {
			var done bool
			if done, err = m.replace(key, nil, built); !done {
				actual, loaded = m.Get(key)
			} else if err == nil {
				actual = built
				return
			}
		}
	})
	return actual, loaded, err
}
