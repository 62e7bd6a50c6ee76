package concurrent

import (
	"context"

	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/lockfree/kv"
)

// Compute calls f with the value of key, does what f asks, and returns what the
// key then holds: zero and false if nothing, as after a Delete. It waits for other
// Compute callbacks on key; see the package's Compute contract.
func (m *Map[K, V]) Compute(key K, f func(old V, found bool) (V, Op)) (V, bool) {
	r, err := m.ready().Compute(context.Background(), typed.To(&key), func(old, next kv.Record) kv.Record {
		var op Op
		(*typed.Entry[K, V])(next).Value, op = f(valueOf[K, V](old))
		return op.choose(old, next)
	})
	if err != nil {
		panic(err)
	}
	return valueOf[K, V](r)
}

// ComputeIfPresent is [Map.Compute], but calls f only if key has a value, and
// waits only then. It too returns zero and false after a Delete.
func (m *Map[K, V]) ComputeIfPresent(key K, f func(old V) (V, Op)) (V, bool) {
	if m.core.Find(typed.To(&key)) == nil {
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
	return m.build(context.Background(), key, f)
}

// ComputeIfAbsentContext is [Map.ComputeIfAbsent], but gives up with ctx's error if
// ctx ends before it would call f. That disturbs nobody else who waits. A key that
// is there is returned even then. f is given ctx.
func (m *Map[K, V]) ComputeIfAbsentContext(ctx context.Context, key K, f func(context.Context) (V, error)) (actual V, loaded bool, err error) {
	if actual, loaded = m.Load(key); loaded {
		return actual, true, nil
	}
	return m.build(ctx, key, func() (V, error) { return f(ctx) })
}

func (m *Map[K, V]) build(ctx context.Context, key K, f func() (V, error)) (actual V, loaded bool, err error) {
	r, loaded, err := m.ready().ComputeIfAbsent(ctx, typed.To(&key), func(next kv.Record) (err error) {
		(*typed.Entry[K, V])(next).Value, err = f()
		return err
	})
	actual, _ = valueOf[K, V](r)
	return actual, loaded, err
}
