package kv

import (
	"context"

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/lockfree/compute"
	"github.com/tandem/tandem/internal/lockfree/table"
)

// Step is a Compute callback. It may set the value of next, a new record with the
// key, and returns what the key is to hold: old, next or nil.
type Step func(old, next Record) Record

// Compute waits for key's lock, runs step, and stores and returns its result. Plain
// writes do not wait for the lock, so if one changes the key meanwhile, step runs again.
func (m *Map) Compute(ctx context.Context, key table.Key, step Step) (Record, error) {
	s := m.State.Load()
	plain := s.Table.FindPlain(key)
	// If the key is absent, next goes into the table as a placeholder, to carry the lock.
	// Others read only a placeholder's key, so step can safely set its value.
	next := s.layout.New(key, nil)
	old := plain.Record
	var lock table.KeyLock
	defer lock.Release(key)
	if !lock.AcquirePlain(m, &s.Table, plain) {
		if s.Table.Identity.IsNaN(key) {
			return nil, hashing.ErrNaN
		}
		var err error
		old, err = lock.Acquire(ctx, m, &s.Table, plain.Hash, key, func() Record { return next })
		if err != nil {
			return nil, err
		}
	}
	for {
		r := step(old, next)
		s = m.State.Load()
		if lock.ReleaseWith(&s.Table, old, r) {
			s.recount(old, r)
			if r == nil {
				lock.ResizeIfDue(&s.Table)
			}
			return r, nil
		}
		if s.replace(key, old, r) {
			return r, nil
		}
		old = lock.Reload(key)
	}
}

// ComputeIfAbsent returns key's record, first having build set the value of a new
// one if there is none.
func (m *Map) ComputeIfAbsent(ctx context.Context, key table.Key, build func(next Record) error) (r Record, loaded bool, err error) {
	var call compute.IfAbsent
	r, err = m.Compute(ctx, key, func(old, next Record) Record {
		if call.Step(ctx, old != nil, func() error { return build(next) }) == compute.Store {
			return next
		}
		return old
	})
	loaded, err = call.End(err, func() bool {
		r = m.Find(key)
		return r != nil
	})
	if err != nil {
		return nil, false, err
	}
	return r, loaded, nil
}
