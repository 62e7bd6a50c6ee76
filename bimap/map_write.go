package bimap

import (
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/lockfree/pairs"
)

func pairOf[K, V any](v *pairs.View, r *pairs.Record) (p Pair[K, V], ok bool) {
	if r == nil {
		return p, false
	}
	return Pair[K, V]{*(*K)(v.Key(r)), *(*V)(v.Value(r))}, true
}

func overlapOf[K, V any](v *pairs.View, found pairs.Overlap) (o Overlap[K, V]) {
	o.ByKey, o.KeyTaken = pairOf[K, V](v, found.ByKey)
	o.ByValue, o.ValueTaken = pairOf[K, V](v, found.ByValue)
	return o
}

// errorOf returns the error for a refusal that may be nil.
func (m *Map[K, V]) errorOf(r *pairs.Refusal) error {
	if r == nil {
		return nil
	}
	if r.Err != nil {
		return r.Err
	}
	refused, _ := pairOf[K, V](m.view(), r.Refused)
	return &ConflictError[K, V]{refused, overlapOf[K, V](m.view(), r.Overlap)}
}

// Insert binds key to value if neither is taken, and otherwise returns a
// [*ConflictError]. Of two racing Inserts of one pair, one succeeds. It is
// lock-free.
func (m *Map[K, V]) Insert(key K, value V) error {
	v := m.view()
	o, done, err := v.Put(typed.To(&key), typed.To(&value), pairs.BothFree)
	if done || err != nil {
		return err
	}
	return &ConflictError[K, V]{Pair[K, V]{key, value}, overlapOf[K, V](v, o)}
}

// Put binds key to value, and frees the value that key had. If another key holds
// value it returns a [*ConflictError]. A Put of a pair that is there succeeds,
// and keeps the new spelling. It is lock-free.
func (m *Map[K, V]) Put(key K, value V) error {
	v := m.view()
	o, done, err := v.Put(typed.To(&key), typed.To(&value), pairs.ValueFree)
	if done || err != nil {
		return err
	}
	return &ConflictError[K, V]{Pair[K, V]{key, value}, overlapOf[K, V](v, pairs.Overlap{ByValue: o.ByValue})}
}

// ForcePut binds key to value, and returns the pairs, up to two, that it evicted
// to do so. It is lock-free.
func (m *Map[K, V]) ForcePut(key K, value V) Overlap[K, V] {
	v := m.view()
	o, _, err := v.Put(typed.To(&key), typed.To(&value), pairs.Always)
	if err != nil {
		panic(err)
	}
	return overlapOf[K, V](v, o)
}

// ForcePutIfAbsent is [Map.ForcePut] unless key is bound, and reports whether it
// stored the pair. It is lock-free.
func (m *Map[K, V]) ForcePutIfAbsent(key K, value V) bool {
	_, done, err := m.view().Put(typed.To(&key), typed.To(&value), pairs.KeyFree)
	if err != nil {
		panic(err)
	}
	return done
}

// Delete removes key's pair, and returns its value. It is lock-free.
func (m *Map[K, V]) Delete(key K) (V, bool) { return typed.Get[V](m.view().Delete(typed.To(&key))) }

// DeleteValue removes value's pair, and returns its key. It is lock-free.
func (m *Map[K, V]) DeleteValue(value V) (K, bool) {
	return typed.Get[K](m.view().Inverse.Delete(typed.To(&value)))
}

// DeletePair removes key's pair if its value is value. It is lock-free.
func (m *Map[K, V]) DeletePair(key K, value V) bool {
	return m.view().RemovePair(typed.To(&key), typed.To(&value))
}

// DeleteFunc removes the pairs that del accepts, and returns how many. If a key
// is rebound after del has accepted it, del is asked about the new pair. It is
// lock-free, and atomic for each pair.
func (m *Map[K, V]) DeleteFunc(del func(K, V) bool) (n int) {
	return m.ready().RemoveAll(func(key, value typed.Ref) bool { return del(*(*K)(key), *(*V)(value)) })
}
