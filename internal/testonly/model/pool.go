package model

import (
	"encoding/json"
	"errors"
	"slices"

	"github.com/tandem/tandem/intern"
)

// The modelled pool has so few ids that it is often full. Here they are numbered from
// 0. A state has each id's value, then each id's holders less one, then the last id
// that was given out.
const (
	poolFirst, poolSize = 10, 3
	holdersAt, lastAt   = poolSize, 2 * poolSize
)

// Pool is the meaning of [intern.Pool].
func Pool() Spec {
	return Spec{Kinds: []Kind{Acquire, Acquire, AcquireID, Release, Release, Release, Release, Release, Lookup, Value, Holders}, apply: applyPool}
}

// poolID is the id of a call. Random calls on few keys reach every id.
func (op Op) poolID() int { return (op.Value + op.Old) % poolSize }

func (s *state) hold(id, value int) Result {
	added := s.get(id) == None
	s.set(id, value)
	s.set(holdersAt+id, s.get(holdersAt+id)+1)
	return Result{Value: id, OK: true, List: flag(added)}
}

func applyPool(s *state, op Op) Result {
	values := *s
	for i := poolSize; i < len(values); i++ {
		values[i] = None
	}
	id, has := op.poolID(), values.keyOf(op.Key)
	switch op.Kind {
	case Acquire:
		for n := 1; has == None && n <= poolSize; n++ {
			if next := (s.get(lastAt) + n) % poolSize; s.get(next) == None {
				has = next
				s.set(lastAt, next)
			}
		}
		if has == None {
			return found(None)
		}
		return s.hold(has, op.Key)
	case AcquireID:
		if has != id && (has != None || s.get(id) != None) {
			return Result{}
		}
		if has == None {
			s.set(lastAt, max(s.get(lastAt), id))
		}
		s.hold(id, op.Key)
		return Result{OK: true}
	case Replace:
		if len(values.ids()) > 0 {
			return Result{}
		}
		for i, value := range op.Keys {
			s.hold(op.Values[i], value)
			s.hold(op.Values[i], value)
		}
		s.set(lastAt, slices.Max(op.Values))
		return Result{OK: true}
	case Release:
		if s.get(id) == None {
			return Result{}
		}
		s.set(holdersAt+id, s.get(holdersAt+id)-1)
		if s.get(holdersAt+id) == None {
			s.set(id, None)
		}
		return Result{OK: true, List: flag(s.get(id) == None)}
	case Lookup:
		return found(has)
	case Value:
		return found(s.get(id))
	case Holders:
		return Result{Value: s.get(holdersAt+id) + 1}
	case Contents:
		return Result{List: values.contents().List}
	}
	panic(unknown(op))
}

// NewPool returns an empty pool with the model's range.
func NewPool[T comparable]() *intern.Pool[T] {
	return intern.NewPool[T](poolFirst, poolFirst+poolSize-1)
}

// OnPool makes calls on p, where value number i is values[i].
func OnPool[T comparable](p *intern.Pool[T], values []T) Subject {
	// Any other error gives a result that no oracle does.
	refused := func(r Result, err, expected error) Result {
		if !errors.Is(err, expected) {
			r.Value = MaxKeys
		}
		return r
	}
	return func(op Op) Result {
		id := uint32(poolFirst + op.poolID())
		switch op.Kind {
		case Acquire:
			id, added, err := p.Acquire(values[op.Key])
			if err != nil {
				return refused(found(None), err, intern.ErrFull)
			}
			return Result{Value: int(id - poolFirst), OK: true, List: flag(added)}
		case AcquireID:
			if err := p.AcquireID(values[op.Key], id); err != nil {
				return refused(Result{}, err, intern.ErrTaken)
			}
			return Result{OK: true}
		case Replace: // a load, in which each value has two holders
			saved := map[T]map[string]int{}
			for i, value := range op.Keys {
				saved[values[value]] = map[string]int{"id": poolFirst + op.Values[i], "holders": 2}
			}
			data, err := json.Marshal(saved)
			return Result{OK: err == nil && p.UnmarshalJSON(data) == nil}
		case Release:
			freed, err := p.Release(id)
			if err != nil {
				return refused(Result{}, err, intern.ErrUnknownID)
			}
			return Result{OK: true, List: flag(freed)}
		case Lookup:
			if id, ok := p.Lookup(values[op.Key]); ok {
				return found(int(id - poolFirst))
			}
			return found(None)
		case Value:
			v, ok := p.Value(id)
			return found(numberOf(values, v, ok))
		case Holders:
			return Result{Value: p.Holders(id)}
		case Contents:
			var r Result
			for id, v := range p.All() {
				r.List = append(r.List, int(id-poolFirst), numberOf(values, v, true))
			}
			return r
		}
		panic(unknown(op))
	}
}
