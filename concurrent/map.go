package concurrent

import (
	"iter"

	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/hashing"
	"github.com/tandem/tandem/internal/kv"
	"github.com/tandem/tandem/internal/show"
	"github.com/tandem/tandem/internal/table"
)

// Map is a hash map for many goroutines. A method that would store a key that is
// not equal to itself panics with [ErrNaN], or returns it if it can.
//
// The zero value is empty and ready to use. It must not be copied after use.
type Map[K comparable, V any] struct {
	state    atom.Pointer[kv.Map[K, V]] // nil when empty
	turns    table.Turns[K]
	hasher   Hasher[K]
	capacity int
}

// Option configures a [Map].
type Option func(*options)

type options struct{ capacity int }

// WithCapacity makes room for n keys, and keeps it when the map is drained. It
// is a hint, followed up to 16 million.
func WithCapacity(n int) Option {
	return func(o *options) { o.capacity = n }
}

// NewMap returns an empty map that compares keys with ==.
func NewMap[K comparable, V any](opts ...Option) *Map[K, V] {
	return NewMapWithHasher[K, V](nil, opts...)
}

// NewMapWithHasher returns an empty map in which h says which keys are the same.
// A write stores its own spelling of the key. A nil h means ==.
func NewMapWithHasher[K comparable, V any](h Hasher[K], opts ...Option) *Map[K, V] {
	var o options
	for _, opt := range opts {
		opt(&o)
	}
	m := &Map[K, V]{hasher: h, capacity: o.capacity}
	m.create()
	return m
}

func (m *Map[K, V]) writable() *kv.Map[K, V] {
	if s := m.state.Load(); s != nil {
		return s
	}
	return m.create()
}

func (m *Map[K, V]) create() *kv.Map[K, V] {
	return atom.Ensure(&m.state, func() *kv.Map[K, V] { return kv.New[K, V](hashing.Comparable[K](m.hasher), m.capacity) })
}

func (m *Map[K, V]) find(key K) *kv.Entry[K, V] {
	if s := m.state.Load(); s != nil {
		return s.Find(key)
	}
	return nil
}

// Load returns the value of key. It is wait-free.
func (m *Map[K, V]) Load(key K) (V, bool) {
	if s := m.state.Load(); s != nil {
		if e := (*kv.Entry[K, V])(s.Table.FindInline(key)); e != nil {
			return e.Value, true
		}
	}
	return *new(V), false
}

// Store binds key to value. It is lock-free.
func (m *Map[K, V]) Store(key K, value V) { m.writable().Put(key, value) }

// Swap binds key to value, and returns the value that it replaced. It is
// lock-free.
func (m *Map[K, V]) Swap(key K, value V) (previous V, loaded bool) {
	return m.writable().Put(key, value).Get()
}

// LoadOrStore returns the value of key, first binding it to value if it has
// none. loaded reports that it had one. It is lock-free.
func (m *Map[K, V]) LoadOrStore(key K, value V) (actual V, loaded bool) {
	s := m.writable()
	for {
		if e := s.Find(key); e != nil {
			return e.Value, true
		}
		if s.Replace(key, nil, kv.NewEntry(key, value)) {
			return value, false
		}
	}
}

// LoadAndDelete removes key, and returns the value that it had. It is lock-free.
func (m *Map[K, V]) LoadAndDelete(key K) (V, bool) {
	if s := m.state.Load(); s != nil {
		return s.Remove(key).Get()
	}
	return *new(V), false
}

// Delete removes key. It is lock-free.
func (m *Map[K, V]) Delete(key K) { m.LoadAndDelete(key) }

// CompareAndSwap binds key to value if it is bound to old. As in [sync.Map], it
// panics if old is not comparable. It is lock-free.
func (m *Map[K, V]) CompareAndSwap(key K, old, value V) bool {
	for {
		e := m.find(key)
		if e == nil || any(e.Value) != any(old) {
			return false
		}
		if m.writable().Replace(key, e, kv.NewEntry(key, value)) {
			return true
		}
	}
}

// CompareAndDelete removes key if it is bound to old. As in [sync.Map], it panics
// if old is not comparable. It is lock-free.
func (m *Map[K, V]) CompareAndDelete(key K, old V) bool {
	for {
		e := m.find(key)
		if e == nil || any(e.Value) != any(old) {
			return false
		}
		if m.writable().Replace(key, e, nil) {
			return true
		}
	}
}

// DeleteFunc removes the entries that del accepts, and returns how many. If a
// key is written after del has accepted it, del is asked about the new value. It
// is lock-free, and atomic for each entry.
func (m *Map[K, V]) DeleteFunc(del func(K, V) bool) (n int) {
	for e := range m.entries {
		for ; e != nil && del(e.Key, e.Value); e = m.find(e.Key) {
			if m.writable().Replace(e.Key, e, nil) {
				n++
				break
			}
		}
	}
	return n
}

// Clear removes every entry at one instant. It is wait-free.
func (m *Map[K, V]) Clear() { m.state.Store(nil) }

// Len returns the number of entries, exact when no write is in flight. It is
// wait-free, and does not scan them.
func (m *Map[K, V]) Len() int {
	if s := m.state.Load(); s != nil {
		return s.Len()
	}
	return 0
}

// entries stops at a Clear, since no key is there throughout one.
func (m *Map[K, V]) entries(yield func(*kv.Entry[K, V]) bool) {
	if s := m.state.Load(); s != nil {
		s.Scan(func(e *kv.Entry[K, V]) bool { return m.state.Load() == s && yield(e) })
	}
}

// Range calls f for each entry, in no fixed order, until f returns false. It is
// not a view of one instant: a key that is there throughout comes once, and no
// key comes twice. It never waits, and f may call any method.
func (m *Map[K, V]) Range(f func(K, V) bool) {
	m.entries(func(e *kv.Entry[K, V]) bool { return f(e.Key, e.Value) })
}

// All yields the entries as [Map.Range] does.
func (m *Map[K, V]) All() iter.Seq2[K, V] { return m.Range }

// String prints the entries that Range yields, as a Go map. It never waits.
func (m *Map[K, V]) String() string { return show.Map(m.All()) }
