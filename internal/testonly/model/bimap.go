package model

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/concurrent"
)

// Bimap is the meaning of [bimap.Map].
func Bimap() Spec {
	common := []Kind{
		Get, GetKey, GetBatch, ContainsPair, Insert, Put, Put, ForcePut, ForcePut, ForcePutIfAbsent, InsertAll,
		Delete, DeleteValue, DeletePair, Compute, ComputeIfPresent, ComputeIfAbsent, ComputeIfAbsentContext, Freeze,
	}
	return Spec{Kinds: append(append([]Kind{Cancel, Clear, Replace}, common...), common...), apply: applyBimap, tolerate: laterConflict}
}

func (s *state) inverse() state {
	inverse := emptyState()
	for key, value := range s {
		if value != None {
			inverse.set(int(value), key)
		}
	}
	return inverse
}

// overlap is the pair that holds key, then the pair that holds value.
func (s *state) overlap(key, value int) []int {
	o := []int{None, None, None, None}
	if held := s.get(key); held != None {
		o[0], o[1] = key, held
	}
	if holder := s.keyOf(value); holder != None {
		o[2], o[3] = holder, value
	}
	return o
}

func (s *state) forcePut(key, value int) {
	if holder := s.keyOf(value); holder != None {
		s.set(holder, None)
	}
	s.set(key, value)
}

func refusal(key, value int, overlap []int) Result {
	return Result{List: append([]int{key, value}, overlap...)}
}

func (s *state) put(key, value int) Result {
	if holder := s.keyOf(value); holder != None && holder != key {
		return refusal(key, value, []int{None, None, holder, value})
	}
	s.set(key, value)
	return Result{OK: true}
}

// admit judges pair i of a batch against the map and the pairs before it.
func (s *state) admit(op Op, i int) Result {
	key, value := op.Keys[i], op.Values[i]
	o := s.overlap(key, value)
	if at := slices.Index(op.Keys[:i], key); at >= 0 {
		o[0], o[1] = key, op.Values[at]
	}
	if at := slices.Index(op.Values[:i], value); at >= 0 {
		o[2], o[3] = op.Keys[at], value
	}
	if slices.Max(o) == None {
		return Result{OK: true}
	}
	return refusal(key, value, o)
}

// laterConflict lets a racing InsertAll name any true conflict: an earlier pair
// may have been taken since it was looked at. It also accepts what mayGiveUp does.
func laterConflict(s state, op Op, got Result) bool {
	if op.Kind != InsertAll || got.OK {
		return mayGiveUp(s, op, got)
	}
	if op.Inverse {
		s = s.inverse()
	}
	for i := range op.Keys {
		if s.admit(op, i).Equal(got) {
			return true
		}
	}
	return false
}

func applyBimap(s *state, op Op) Result {
	if op.Inverse {
		*s = s.inverse()
		defer func() { *s = s.inverse() }()
	}
	old, holder := s.get(op.Key), s.keyOf(op.Value)
	switch op.Kind {
	case Get:
		return found(old)
	case GetKey:
		return found(holder)
	case GetBatch:
		r := Result{OK: true}
		for _, key := range op.Keys {
			r.List = append(r.List, s.get(key))
		}
		return r
	case ContainsPair:
		return Result{OK: old == op.Value}
	case Insert:
		if old != None || holder != None {
			return refusal(op.Key, op.Value, s.overlap(op.Key, op.Value))
		}
		return s.put(op.Key, op.Value)
	case Put:
		return s.put(op.Key, op.Value)
	case ForcePut:
		evicted := s.overlap(op.Key, op.Value)
		s.forcePut(op.Key, op.Value)
		return Result{List: evicted}
	case ForcePutIfAbsent:
		if old == None {
			s.forcePut(op.Key, op.Value)
		}
		return Result{OK: old == None}
	case InsertAll:
		for i := range op.Keys {
			if r := s.admit(op, i); !r.OK {
				return r
			}
		}
		for i, key := range op.Keys {
			s.set(key, op.Values[i])
		}
		return Result{OK: true}
	case Replace:
		next := emptyState()
		r := applyBimap(&next, Op{Kind: InsertAll, Keys: op.Keys, Values: op.Values})
		if r.OK {
			*s = next
		}
		return r
	case Delete:
		return applyMap(s, Op{Kind: LoadAndDelete, Key: op.Key})
	case DeleteValue:
		if holder != None {
			s.set(holder, None)
		}
		return found(holder)
	case DeletePair:
		return applyMap(s, Op{Kind: CompareAndDelete, Key: op.Key, Value: op.Value})
	case Compute, ComputeIfPresent, ComputeIfAbsent, ComputeIfAbsentContext:
		next := *s
		r := applyMap(&next, op)
		if next.get(op.Key) == op.Value && holder != None && holder != op.Key {
			if op.Then == concurrent.ForceStore && (op.Kind == Compute || op.Kind == ComputeIfPresent) {
				s.forcePut(op.Key, op.Value)
				return r
			}
			r = s.put(op.Key, op.Value)
			r.Value = old
			return r
		}
		*s = next
		return r
	case Cancel, Clear:
		return applyMap(s, op)
	case Freeze, Contents:
		return s.contents()
	}
	panic(unknown(op))
}

// OnBimap makes calls on m, where key number i is keys[i], and likewise values.
func OnBimap[K, V comparable](m *bimap.Map[K, V], keys []K, values []V) Subject {
	contexts := newCanceller()
	return func(op Op) Result {
		if op.Inverse {
			return side[V, K]{m.Inverse(), values, keys, contexts}.call(op)
		}
		return side[K, V]{m, keys, values, contexts}.call(op)
	}
}

type side[K, V comparable] struct {
	m        *bimap.Map[K, V]
	keys     []K
	values   []V
	contexts *canceller
}

func (s side[K, V]) key(key K, ok bool) int     { return numberOf(s.keys, key, ok) }
func (s side[K, V]) value(value V, ok bool) int { return numberOf(s.values, value, ok) }

func (s side[K, V]) overlap(o bimap.Overlap[K, V]) []int {
	return []int{
		s.key(o.ByKey.Key, o.KeyTaken), s.value(o.ByKey.Value, o.KeyTaken),
		s.key(o.ByValue.Key, o.ValueTaken), s.value(o.ByValue.Value, o.ValueTaken),
	}
}

// outcome is success, unless err is a conflict. Any other error is a result that
// no oracle gives.
func (s side[K, V]) outcome(success Result, held int, err error) Result {
	if err == nil {
		return success
	}
	var c *bimap.ConflictError[K, V]
	if !errors.As(err, &c) || errors.Is(err, bimap.ErrDuplicateKey) != c.KeyTaken || errors.Is(err, bimap.ErrDuplicateValue) != c.ValueTaken {
		return Result{Value: MaxKeys}
	}
	r := refusal(s.key(c.Refused.Key, true), s.value(c.Refused.Value, true), s.overlap(c.Overlap))
	r.Value = held
	return r
}

func (s side[K, V]) contents(length int, all iter.Seq2[K, V]) Result {
	var pairs [][2]int
	for key, value := range all {
		pairs = append(pairs, [2]int{s.key(key, true), s.value(value, true)})
	}
	return contentsOf(length, pairs)
}

func (s side[K, V]) pairs(op Op) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for i := range op.Keys {
			if !yield(s.keys[op.Keys[i]], s.values[op.Values[i]]) {
				return
			}
		}
	}
}

func (s side[K, V]) call(op Op) Result {
	m, key, value := s.m, s.keys[op.Key], s.values[op.Value]
	switch op.Kind {
	case Get:
		return found(s.value(m.Get(key)))
	case GetKey:
		return found(s.key(m.GetKey(value)))
	case GetBatch:
		r := Result{OK: true}
		for _, got := range m.GetBatch(nil, pick(s.keys, op.Keys)) {
			r.List = append(r.List, s.value(got.Value, got.Found))
		}
		return r
	case ContainsPair:
		return Result{OK: m.ContainsPair(key, value)}
	case Insert:
		return s.outcome(Result{OK: true}, 0, m.Insert(key, value))
	case Put:
		return s.outcome(Result{OK: true}, 0, m.Put(key, value))
	case ForcePut:
		return Result{List: s.overlap(m.ForcePut(key, value))}
	case ForcePutIfAbsent:
		return Result{OK: m.ForcePutIfAbsent(key, value)}
	case InsertAll:
		return s.outcome(Result{OK: true}, 0, m.InsertAll(s.pairs(op)))
	case Replace:
		return s.outcome(Result{OK: true}, 0, m.Replace(s.pairs(op)))
	case Delete:
		return found(s.value(m.Delete(key)))
	case DeleteValue:
		return found(s.key(m.DeleteValue(value)))
	case DeletePair:
		return Result{OK: m.DeletePair(key, value)}
	case Compute:
		var seen int
		held, ok, err := m.Compute(key, func(old V, ok bool) (V, bimap.Op) {
			op.during()
			seen = s.value(old, ok)
			return value, op.Then
		})
		return s.outcome(computed(op, s.value(held, ok), seen), s.value(held, ok), err)
	case ComputeIfPresent:
		held, ok, err := m.ComputeIfPresent(key, func(V) (V, bimap.Op) { op.during(); return value, op.Then })
		return s.outcome(found(s.value(held, ok)), s.value(held, ok), err)
	case ComputeIfAbsent:
		actual, loaded, err := m.ComputeIfAbsent(key, func() (V, error) { op.during(); return value, nil })
		return s.outcome(Result{Value: s.value(actual, true), OK: loaded}, None, err)
	case ComputeIfAbsentContext:
		ctx := s.contexts.current.Load()
		actual, loaded, err := m.ComputeIfAbsentContext(ctx, key, func(context.Context) (V, error) { op.during(); return value, nil })
		if endedBy(ctx, err) {
			return gaveUp
		}
		return s.outcome(Result{Value: s.value(actual, true), OK: loaded}, None, err)
	case Cancel:
		return s.contexts.cancel()
	case Clear:
		m.Clear()
		return Result{}
	case Freeze:
		f := m.Freeze()
		return s.contents(f.Len(), f.All())
	case Contents:
		return s.contents(m.Len(), m.All())
	}
	panic(unknown(op))
}

func pick[T any](all []T, numbers []int) (picked []T) {
	for _, n := range numbers {
		picked = append(picked, all[n])
	}
	return picked
}
