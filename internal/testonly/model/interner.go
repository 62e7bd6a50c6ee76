package model

import (
	"errors"

	"github.com/tandem/tandem/intern"
)

// Limits bounds an interner. Zero is no bound.
type Limits struct {
	MaxCount, MaxBytes int
	// Sizes is the length of each value, as MaxBytes counts it.
	Sizes []int
}

// Options sets the same limits on a real interner.
func (l Limits) Options() (opts []intern.Option) {
	if l.MaxCount > 0 {
		opts = append(opts, intern.WithMaxCount(l.MaxCount))
	}
	if l.MaxBytes > 0 {
		opts = append(opts, intern.WithMaxBytes(int64(l.MaxBytes)))
	}
	return opts
}

// Interner is the meaning of [intern.DupIndexer] and [intern.DupIndexerOf].
func Interner(limits Limits) Spec {
	common := []Kind{Add, Add, Insert, InsertBatch, InsertBatch, Lookup, Lookup, LookupBatch, Value, Len, Freeze, Values, Intern}
	return Spec{Kinds: append(append([]Kind{Reset}, common...), common...), apply: limits.apply}
}

// ids lists an interner's values.
func (s *state) ids() (values []int) {
	for _, v := range s {
		if v != None {
			values = append(values, int(v))
		}
	}
	return values
}

func (l Limits) insert(s *state, value int) int {
	if id := s.keyOf(value); id != None {
		return id
	}
	values, bytes := append(s.ids(), value), 0
	if l.MaxBytes > 0 {
		for _, v := range values {
			bytes += l.Sizes[v]
		}
	}
	if l.MaxCount > 0 && len(values) > l.MaxCount || bytes > l.MaxBytes {
		return None
	}
	s.set(len(values)-1, value)
	return len(values) - 1
}

func (l Limits) apply(s *state, op Op) Result {
	switch op.Kind {
	case Insert:
		return found(l.insert(s, op.Key))
	case Add:
		known := s.keyOf(op.Key) != None
		r := found(l.insert(s, op.Key))
		r.List = flag(r.OK && !known)
		return r
	case InsertBatch:
		var ids []int
		for _, value := range op.Keys {
			id := l.insert(s, value)
			if id == None {
				return Result{List: ids}
			}
			ids = append(ids, id)
		}
		return Result{OK: true, List: ids}
	case Lookup:
		return found(s.keyOf(op.Key))
	case LookupBatch:
		r := Result{OK: true}
		for _, value := range op.Keys {
			r.List = append(r.List, s.keyOf(value))
		}
		return r
	case Value:
		return found(s.get(op.Key))
	case Len:
		return Result{Value: len(s.ids())}
	case Intern:
		l.insert(s, op.Key)
		return found(op.Key)
	case Freeze, Contents, Values:
		return Result{List: s.ids()}
	case Reset:
		*s = emptyState()
		return Result{}
	}
	panic(unknown(op))
}

// OnIndexer makes calls on d, where value number i is values[i].
func OnIndexer(d *intern.DupIndexer, values []string) Subject {
	return onIndexer(d, values, func() []string { return d.Freeze().Slice() }, d.Strings)
}

// OnIndexerOf is [OnIndexer] for any type.
func OnIndexerOf[T comparable](d *intern.DupIndexerOf[T], values []T) Subject {
	return onIndexer(d, values, func() []T { return d.Freeze().Slice() }, d.Values)
}

type indexer[T any] interface {
	Add(T) (uint32, bool, error)
	LookupBatch([]uint32, []T) []uint32
	TryInsert(T) (uint32, error)
	InsertBatch([]uint32, []T) ([]uint32, error)
	Intern(T) T
	Lookup(T) (uint32, bool)
	Value(uint32) (T, bool)
	Len() int
	Slice() []T
	Reset()
}

func onIndexer[T comparable](d indexer[T], values []T, freeze, listed func() []T) Subject {
	signed := func(id uint32) int { return int(int32(id)) } // intern.None becomes None
	batch := func(ids []uint32, err error) Result {
		r := Result{OK: !errors.Is(err, intern.ErrFull)}
		for _, id := range ids {
			r.List = append(r.List, signed(id))
		}
		return r
	}
	list := func(all []T) (r Result) {
		for _, v := range all {
			r.List = append(r.List, numberOf(values, v, true))
		}
		return r
	}
	return func(op Op) Result {
		switch op.Kind {
		case Insert:
			id, err := d.TryInsert(values[op.Key])
			return Result{Value: signed(id), OK: !errors.Is(err, intern.ErrFull)}
		case Add:
			id, added, err := d.Add(values[op.Key])
			return Result{Value: signed(id), OK: !errors.Is(err, intern.ErrFull), List: flag(added)}
		case InsertBatch:
			return batch(d.InsertBatch(nil, pick(values, op.Keys)))
		case Lookup:
			id, ok := d.Lookup(values[op.Key])
			return Result{Value: signed(id), OK: ok}
		case LookupBatch:
			return batch(d.LookupBatch(nil, pick(values, op.Keys)), nil)
		case Value:
			v, ok := d.Value(uint32(op.Key))
			return found(numberOf(values, v, ok))
		case Len:
			return Result{Value: d.Len()}
		case Freeze:
			return list(freeze())
		case Contents:
			return list(d.Slice())
		case Values:
			return list(listed())
		case Intern:
			return found(numberOf(values, d.Intern(values[op.Key]), true))
		case Reset:
			d.Reset()
			return Result{}
		}
		panic(unknown(op))
	}
}

// Cache is the meaning of [intern.Cache]: whatever it holds, it returns an equal string.
func Cache() Spec {
	return Spec{Kinds: []Kind{Intern}, apply: func(_ *state, op Op) Result { return found(op.Key) }}
}

// OnCache takes every call for an Intern of values[op.Key]. Before that, a Clear sweeps, and
// a Reset sets another bound.
func OnCache(c *intern.Cache, values []string) Subject {
	return func(op Op) Result {
		switch op.Kind {
		case Clear:
			c.Sweep()
		case Reset:
			c.SetMaxBytes(c.Stats().MaxBytes + 1)
		}
		return found(numberOf(values, c.Intern(values[op.Key]), true))
	}
}
