package bimap

import (
	"context"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/lockfree/compute"
)

// Op is what a Compute callback wants done.
type Op = concurrent.Op

// The Ops, as in package concurrent.
const (
	Keep   = concurrent.Keep
	Store  = concurrent.Store
	Delete = concurrent.Delete
	// ForceStore stores as [Map.ForcePut] does: another key that holds the value loses it.
	ForceStore = concurrent.ForceStore
)

// Compute calls f with the value of key, does what f asks, and returns what the
// key then holds: zero and false if nothing, as after a Delete. It stores as
// [Map.Put] does: a value that another key holds is an error, and nothing changes.
// With [ForceStore] it takes the value from that key instead, in the same atomic step.
//
// It follows the Compute contract of package concurrent, and so waits for other
// callbacks on key. A write from the other side counts as a plain write, even a
// Compute. f must not change key's pair, and nested Computes must be ordered like
// locks.
func (m *Map[K, V]) Compute(key K, f func(old V, found bool) (V, Op)) (value V, found bool, err error) {
	var next V
	held, refusal, err := m.ready().Compute(context.Background(), typed.To(&key), func(old typed.Ref) compute.Verdict {
		var op Op
		next, op = f(typed.Get[V](old))
		return compute.VerdictOf("bimap", int(op))
	}, typed.To(&next))
	if refusal != nil {
		err = refusalOf[K, V](refusal)
	}
	value, found = typed.Get[V](held)
	return value, found, err
}

// ComputeIfPresent is [Map.Compute], but calls f only if key is bound, and waits
// only then. It too returns zero and false after a Delete.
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
	return m.build(context.Background(), key, f)
}

// ComputeIfAbsentContext is [Map.ComputeIfAbsent], but gives up with ctx's error if
// ctx ends before it would call f. That disturbs nobody else who waits. A key that
// is there is returned even then. f is given ctx.
func (m *Map[K, V]) ComputeIfAbsentContext(ctx context.Context, key K, f func(context.Context) (V, error)) (actual V, loaded bool, err error) {
	if actual, loaded = m.Get(key); loaded {
		return actual, true, nil
	}
	return m.build(ctx, key, func() (V, error) { return f(ctx) })
}

func (m *Map[K, V]) build(ctx context.Context, key K, f func() (V, error)) (actual V, loaded bool, err error) {
	var built V
	held, loaded, refusal, err := m.ready().ComputeIfAbsent(ctx, typed.To(&key), func() (err error) {
		built, err = f()
		return err
	}, typed.To(&built))
	if refusal != nil {
		err = refusalOf[K, V](refusal)
	}
	actual, _ = typed.Get[V](held)
	return actual, loaded, err
}
