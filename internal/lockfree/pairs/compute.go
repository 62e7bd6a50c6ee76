package pairs

import (
	"context"

	"github.com/tandem/tandem/internal/base/conflict"
	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/lockfree/compute"
	"github.com/tandem/tandem/internal/lockfree/table"
)

// Step is a Compute callback. It is given the key's value, or nil.
type Step func(old typed.Ref) compute.Verdict

// Compute runs step under key's lock, until its verdict is carried out or refused. step puts
// a value to be stored in next. Compute returns the value that the key then has, or nil. Its
// error is why it did not get the lock.
func (m *Map) Compute(ctx context.Context, key typed.Ref, step Step, next typed.Ref) (typed.Ref, *conflict.Refusal, error) {
	v := m.View()
	if v.Table.Identity.IsNaN(key) {
		return nil, nil, hashing.ErrNaN
	}
	var lock table.KeyLock
	defer lock.Release(key)
	blank := func() table.Record { return table.Record(v.newRecord(key, nil)) }
	if _, err := lock.Acquire(ctx, m, &v.Table, v.Table.Identity.Hash(key), key, blank); err != nil {
		return nil, nil, err
	}
	for {
		seen := m.View().Find(key)
		old := v.pairOf(seen).Value
		switch verdict := step(old); {
		case verdict == compute.Keep, verdict == compute.Delete && seen == nil:
			if m.View().Find(key) == seen {
				return old, nil, nil
			}
		case verdict == compute.Delete:
			if m.View().removeRecord(key, seen) {
				return nil, nil, nil
			}
		case v.hasNaN(key, next):
			return old, refusalOfNaN(), nil
		default:
			policy := conflict.Put
			if verdict == compute.ForceStore {
				policy = conflict.Force
			}
			o, done := m.View().put(key, next, rule{policy: policy, checksKey: true, byKey: seen})
			if done {
				return next, nil, nil
			}
			if o.byKey == seen {
				return old, v.refusal(key, next, overlap{byValue: o.byValue}), nil
			}
		}
		// A plain write has changed the key, so step must see it again.
	}
}

// ComputeIfAbsent returns key's value. If there is none, it calls build, which puts a
// value in next, and binds key to that value.
func (m *Map) ComputeIfAbsent(ctx context.Context, key typed.Ref, build func() error, next typed.Ref) (value typed.Ref, loaded bool, refusal *conflict.Refusal, err error) {
	var call compute.IfAbsent
	step := func(old typed.Ref) compute.Verdict { return call.Step(ctx, old != nil, build) }
	value, refusal, err = m.Compute(ctx, key, step, next)
	var late *Record
	loaded, err = call.End(err, func() bool {
		late = m.View().Find(key)
		return late != nil
	})
	switch {
	case err != nil:
		return nil, false, nil, err
	case late != nil:
		value = m.View().Value(late)
	}
	return value, loaded, refusal, nil
}
