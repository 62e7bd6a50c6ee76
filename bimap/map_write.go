package bimap

import (
	"github.com/tandem/tandem/internal/base/conflict"
	"github.com/tandem/tandem/internal/base/typed"
)

// Insert binds key to value if neither is taken, and otherwise returns a
// [*ConflictError]. Of two racing Inserts of one pair, one succeeds. It is
// lock-free.
func (m *Map[K, V]) Insert(key K, value V) error {
	return errorOf(key, value, m.view().Put(typed.To(&key), typed.To(&value), conflict.Insert))
}

// Put binds key to value, and frees the value that key had. If another key holds
// value it returns a [*ConflictError]. A Put of a pair that is there succeeds,
// and keeps the new spelling. It is lock-free.
func (m *Map[K, V]) Put(key K, value V) error {
	return errorOf(key, value, m.view().Put(typed.To(&key), typed.To(&value), conflict.Put))
}

// ForcePut binds key to value, and returns the pairs, up to two, that it evicted
// to do so. It is lock-free.
func (m *Map[K, V]) ForcePut(key K, value V) Overlap[K, V] {
	return overlapOf[K, V](m.view().Put(typed.To(&key), typed.To(&value), conflict.Force).Must())
}

// ForcePutIfAbsent is [Map.ForcePut] unless key is bound, and reports whether it
// stored the pair. It is lock-free.
func (m *Map[K, V]) ForcePutIfAbsent(key K, value V) bool {
	return m.view().Put(typed.To(&key), typed.To(&value), conflict.IfAbsent).Must().Verdict == conflict.Stored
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
