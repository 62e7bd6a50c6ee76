package model

import (
	"context"

	"github.com/tandem/tandem/concurrent"
)

// Map is the meaning of [concurrent.Map].
func Map() Spec {
	writes := []Kind{Store, Swap, LoadOrStore, LoadAndDelete, Delete, CompareAndSwap, CompareAndDelete, Compute, ComputeIfPresent, ComputeIfAbsent, ComputeIfAbsentContext}
	return Spec{Kinds: append(append([]Kind{Cancel, Clear, Load, Load, Load, Load}, writes...), writes...), apply: applyMap, tolerate: mayGiveUp}
}

func applyMap(s *state, op Op) Result {
	old := s.get(op.Key)
	switch op.Kind {
	case Load:
		return found(old)
	case Store:
		s.set(op.Key, op.Value)
		return Result{}
	case Swap:
		s.set(op.Key, op.Value)
		return found(old)
	case LoadOrStore, ComputeIfAbsent, ComputeIfAbsentContext:
		if old == None {
			s.set(op.Key, op.Value)
		}
		return Result{Value: s.get(op.Key), OK: old != None}
	case LoadAndDelete:
		s.set(op.Key, None)
		return found(old)
	case Delete:
		s.set(op.Key, None)
		return Result{}
	case CompareAndSwap:
		if old == op.Old {
			s.set(op.Key, op.Value)
		}
		return Result{OK: old == op.Old}
	case CompareAndDelete:
		if old == op.Value {
			s.set(op.Key, None)
		}
		return Result{OK: old == op.Value}
	case Compute, ComputeIfPresent:
		if old != None || op.Kind == Compute {
			s.set(op.Key, [...]int{concurrent.Keep: old, concurrent.Store: op.Value, concurrent.Delete: None, concurrent.ForceStore: op.Value}[op.Then])
		}
		return computed(op, s.get(op.Key), old)
	case Cancel:
		return Result{}
	case Clear:
		*s = emptyState()
		return Result{}
	case Contents:
		return s.contents()
	}
	panic(unknown(op))
}

// computed is a Compute's result. ComputeIfPresent does not tell its callback
// when the key has gone, so what the callback saw counts only for Compute.
func computed(op Op, value, seen int) Result {
	r := found(value)
	if op.Kind == Compute {
		r.List = []int{seen}
	}
	return r
}

// OnMap makes calls on m, where key number i is keys[i].
func OnMap[K comparable](m *concurrent.Map[K, int], keys []K) Subject {
	orNone := func(value int, ok bool) int {
		if !ok {
			return None
		}
		return value
	}
	contexts := newCanceller()
	return func(op Op) Result {
		key := keys[op.Key]
		switch op.Kind {
		case Load:
			return found(orNone(m.Load(key)))
		case Store:
			m.Store(key, op.Value)
			return Result{}
		case Swap:
			return found(orNone(m.Swap(key, op.Value)))
		case LoadOrStore:
			actual, loaded := m.LoadOrStore(key, op.Value)
			return Result{Value: actual, OK: loaded}
		case LoadAndDelete:
			return found(orNone(m.LoadAndDelete(key)))
		case Delete:
			m.Delete(key)
			return Result{}
		case CompareAndSwap:
			return Result{OK: m.CompareAndSwap(key, op.Old, op.Value)}
		case CompareAndDelete:
			return Result{OK: m.CompareAndDelete(key, op.Value)}
		case Compute:
			var seen int
			value := orNone(m.Compute(key, func(old int, ok bool) (int, concurrent.Op) {
				op.during()
				seen = orNone(old, ok)
				return op.Value, op.Then
			}))
			return computed(op, value, seen)
		case ComputeIfPresent:
			return found(orNone(m.ComputeIfPresent(key, func(int) (int, concurrent.Op) { op.during(); return op.Value, op.Then })))
		case ComputeIfAbsent:
			actual, loaded, err := m.ComputeIfAbsent(key, func() (int, error) { op.during(); return op.Value, nil })
			return Result{Value: orNone(actual, err == nil), OK: loaded}
		case ComputeIfAbsentContext:
			ctx := contexts.current.Load()
			actual, loaded, err := m.ComputeIfAbsentContext(ctx, key, func(context.Context) (int, error) { op.during(); return op.Value, nil })
			if endedBy(ctx, err) {
				return gaveUp
			}
			return Result{Value: orNone(actual, err == nil), OK: loaded}
		case Cancel:
			return contexts.cancel()
		case Clear:
			m.Clear()
			return Result{}
		case Contents:
			var pairs [][2]int
			for key, value := range m.All() {
				pairs = append(pairs, [2]int{numberOf(keys, key, true), value})
			}
			return contentsOf(m.Len(), pairs)
		}
		panic(unknown(op))
	}
}
