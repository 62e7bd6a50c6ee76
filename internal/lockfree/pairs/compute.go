package pairs

import (
	"context"

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/lockfree/table"
)

// Verdict is what a Compute callback wants done.
type Verdict uint8

// The Verdicts mean what the Ops of package concurrent do.
const (
	Keep Verdict = iota
	Store
	Delete
)

// Compute runs step under key's lock until its verdict is carried out or refused. step
// is given the key's value, or nil, and puts a value to be stored in next. Compute
// returns the value that the key then has, or nil.
func (m *Map) Compute(ctx context.Context, key typed.Ref, step func(old typed.Ref) Verdict, next typed.Ref) (typed.Ref, *Refusal) {
	v := m.View()
	if v.Table.Identity.IsNaN(key) {
		return nil, &Refusal{Err: hashing.ErrNaN}
	}
	var lock table.KeyLock
	defer lock.Release(key)
	blank := func() table.Record { return table.Record(v.newRecord(key, nil)) }
	if _, err := lock.Acquire(ctx, m, &v.Table, v.Table.Identity.Hash(key), key, blank); err != nil {
		return nil, &Refusal{Err: err}
	}
	for {
		var old typed.Ref
		seen := m.View().Find(key)
		if seen != nil {
			old = v.Value(seen)
		}
		switch verdict := step(old); {
		case verdict == Keep || verdict == Delete && seen == nil:
			if m.View().Find(key) == seen {
				return old, nil
			}
		case verdict == Delete:
			if m.View().removeRecord(key, seen) {
				return nil, nil
			}
		default:
			o, done, err := m.View().Put(key, next, func(byKey, byValue *Record) bool {
				return byKey == seen && ValueFree(byKey, byValue)
			})
			if done {
				return next, nil
			}
			if err != nil || o.ByKey == seen {
				return old, &Refusal{Err: err, Refused: v.newRecord(key, next), Overlap: Overlap{ByValue: o.ByValue}}
			}
		}
	}
}

// ComputeIfAbsent returns key's value. If there is none, it calls build, which puts a
// value in next, and binds key to that value.
func (m *Map) ComputeIfAbsent(ctx context.Context, key typed.Ref, build func() error, next typed.Ref) (value typed.Ref, loaded bool, refusal *Refusal) {
	var err error
	var stepped, built bool
	value, refusal = m.Compute(ctx, key, func(old typed.Ref) Verdict {
		// This runs again if a plain write changes the key meanwhile, but build must run
		// only once.
		if loaded = old != nil; !loaded && !built {
			if built, err = true, ctx.Err(); err == nil {
				err = build()
			}
		}
		if stepped = true; loaded || err != nil {
			return Keep
		}
		return Store
	}, next)
	switch {
	case err != nil:
		return nil, false, &Refusal{Err: err}
	case !stepped: // the key may have come during the wait
		if r := m.View().Find(key); r != nil {
			return m.View().Value(r), true, nil
		}
	}
	return value, loaded, refusal
}
