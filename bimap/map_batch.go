package bimap

import (
	"iter"

	"github.com/tandem/tandem/internal/flat"
	"github.com/tandem/tandem/internal/pairs"
)

// InsertAll inserts all the pairs at one instant, or none. It returns a
// [*ConflictError] for the first that shares a key or value with the map or with
// an earlier pair; in a race with other writers, it may be a later one. It reads
// pairs to the end before it changes anything, so the iterator may use the map. It
// is lock-free: only writers of the batch's own keys and values notice it, and
// they help it along.
func (m *Map[K, V]) InsertAll(pairs iter.Seq2[K, V]) error {
	var keys []K
	var values []V
	for key, value := range pairs {
		keys, values = append(keys, key), append(values, value)
	}
	return m.insertAll(keys, values)
}

func (m *Map[K, V]) insertAll(keys []K, values []V) error {
	v := m.view()
	_, err := freezeDistinct(v, keys, values)
	if err != nil {
		return err
	}
	if i, byKey, byValue := v.InsertAll(keys, values); i >= 0 {
		return conflictOf(v, keys[i], values[i], byKey, byValue)
	}
	return nil
}

// freezeDistinct indexes a batch that is one to one. For any other it returns
// the first conflict, with the batch itself or with v.
func freezeDistinct[K, V comparable](v *pairs.View[K, V], keys []K, values []V) (*Frozen[K, V], error) {
	ks, vs := flat.Empty(*v.Identity(), keys), flat.Empty(*v.Inverse().Identity(), values)
	for i, key := range keys {
		if hasNaN(v, key, values[i]) {
			return nil, ErrNaN
		}
		sameKey, sameValue := ks.Find(key), vs.Find(values[i])
		if sameKey < 0 && sameValue < 0 {
			ks.Add(i)
			vs.Add(i)
			continue
		}
		at, byKey, byValue := v.FirstTaken(keys[:i+1], values[:i+1])
		if 0 <= at && at < i {
			return nil, conflictOf(v, keys[at], values[at], byKey, byValue)
		}
		err := conflictOf(v, key, values[i], byKey, byValue)
		if sameKey >= 0 {
			err.ByKey, err.KeyTaken = Pair[K, V]{keys[sameKey], values[sameKey]}, true
		}
		if sameValue >= 0 {
			err.ByValue, err.ValueTaken = Pair[K, V]{keys[sameValue], values[sameValue]}, true
		}
		return nil, err
	}
	return frozenOf(ks, vs), nil
}

// Collect returns a new map of the pairs, or a [*ConflictError] for the first
// that shares a key or value with an earlier one.
func Collect[K, V comparable](pairs iter.Seq2[K, V]) (*Map[K, V], error) {
	m := New[K, V]()
	for key, value := range pairs {
		if err := m.Insert(key, value); err != nil {
			return nil, err
		}
	}
	return m, nil
}
