package bimap

import "github.com/tandem/tandem/internal/pairs"

// The conflict policies, as rules for the one write path.
func bothFree(byKey, byValue *pairs.Record) bool  { return byKey == nil && byValue == nil }
func valueFree(byKey, byValue *pairs.Record) bool { return byValue == nil || byValue == byKey }
func keyFree(byKey, _ *pairs.Record) bool         { return byKey == nil }
func always(_, _ *pairs.Record) bool              { return true }

func hasNaN[K, V comparable](v *pairs.View[K, V], key K, value V) bool {
	return v.Identity().IsNaN(key) || v.Inverse().Identity().IsNaN(value)
}

func overlapOf[K, V comparable](v *pairs.View[K, V], byKey, byValue *pairs.Record) (o Overlap[K, V]) {
	if byKey != nil {
		o.ByKey, o.KeyTaken = Pair[K, V]{v.Key(byKey), v.Value(byKey)}, true
	}
	if byValue != nil {
		o.ByValue, o.ValueTaken = Pair[K, V]{v.Key(byValue), v.Value(byValue)}, true
	}
	return o
}

func conflictOf[K, V comparable](v *pairs.View[K, V], key K, value V, byKey, byValue *pairs.Record) *ConflictError[K, V] {
	return &ConflictError[K, V]{Refused: Pair[K, V]{key, value}, Overlap: overlapOf(v, byKey, byValue)}
}

// Insert binds key to value if neither is taken, and otherwise returns a
// [*ConflictError]. Of two racing Inserts of one pair, one succeeds. It is
// lock-free.
func (m *Map[K, V]) Insert(key K, value V) error {
	v := m.view()
	if hasNaN(v, key, value) {
		return ErrNaN
	}
	if byKey, byValue, done := v.Put(key, value, bothFree); !done {
		return conflictOf(v, key, value, byKey, byValue)
	}
	return nil
}

// Put binds key to value, and frees the value that key had. If another key holds
// value it returns a [*ConflictError]. A Put of a pair that is there succeeds,
// and keeps the new spelling. It is lock-free.
func (m *Map[K, V]) Put(key K, value V) error {
	v := m.view()
	if hasNaN(v, key, value) {
		return ErrNaN
	}
	if _, byValue, done := v.Put(key, value, valueFree); !done {
		return conflictOf(v, key, value, nil, byValue)
	}
	return nil
}

// ForcePut binds key to value, and returns the pairs, up to two, that it evicted
// to do so. It is lock-free.
func (m *Map[K, V]) ForcePut(key K, value V) Overlap[K, V] {
	v := m.view()
	if hasNaN(v, key, value) {
		panic(ErrNaN)
	}
	byKey, byValue, _ := v.Put(key, value, always)
	return overlapOf(v, byKey, byValue)
}

// ForcePutIfAbsent is [Map.ForcePut] unless key is bound, and reports whether it
// stored the pair. It is lock-free.
func (m *Map[K, V]) ForcePutIfAbsent(key K, value V) bool {
	v := m.view()
	if hasNaN(v, key, value) {
		panic(ErrNaN)
	}
	_, _, done := v.Put(key, value, keyFree)
	return done
}

func removeKey[K, V comparable](v *pairs.View[K, V], key K) (V, bool) {
	if r := v.Remove(key, nil); r != nil {
		return v.Value(r), true
	}
	return *new(V), false
}

// Delete removes key's pair, and returns its value. It is lock-free.
func (m *Map[K, V]) Delete(key K) (V, bool) { return removeKey(m.view(), key) }

// DeleteValue removes value's pair, and returns its key. It is lock-free.
func (m *Map[K, V]) DeleteValue(value V) (K, bool) { return removeKey(m.view().Inverse(), value) }

// DeletePair removes key's pair if its value is value. It is lock-free.
func (m *Map[K, V]) DeletePair(key K, value V) bool {
	v := m.view()
	return v.Remove(key, func(r *pairs.Record) bool { return v.Inverse().Identity().Equal(v.Value(r), value) }) != nil
}

// DeleteFunc removes the pairs that del accepts, and returns how many. If a key
// is rebound after del has accepted it, del is asked about the new pair. It is
// lock-free, and atomic for each pair.
func (m *Map[K, V]) DeleteFunc(del func(K, V) bool) (n int) {
	for v, r := range m.records {
		for key := v.Key(r); r != nil && del(v.Key(r), v.Value(r)); r = m.view().Find(key) {
			if m.removeRecord(key, r) {
				n++
				break
			}
		}
	}
	return n
}

// removeRecord removes key's pair if it is still the very record r.
func (m *Map[K, V]) removeRecord(key K, r *pairs.Record) bool {
	return m.view().Remove(key, func(now *pairs.Record) bool { return now == r }) != nil
}
