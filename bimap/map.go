package bimap

import (
	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/hashing"
	"github.com/tandem/tandem/internal/pairs"
	"github.com/tandem/tandem/internal/table"
)

// Map is a one-to-one map for many goroutines. Every operation takes effect in
// both directions at one instant, so nobody sees half a pair. Reads are
// wait-free. Writes are lock-free: a goroutine that stops in the middle of one
// holds up no other. Only the Compute methods wait, and only for each other.
//
// A method that would store a key or value that is not equal to itself returns
// [ErrNaN], or panics with it if it returns no error.
//
// The zero value is empty and ready to use. It must not be copied after use.
type Map[K, V comparable] struct {
	// A map and its inverse share their pairs, which the one that came first
	// holds. The other's state stays nil.
	state    atom.Pointer[pairs.View[K, V]]
	inverse  atom.Pointer[Map[V, K]]
	original *Map[V, K] // set in an inverse
	turns    table.Turns[K]
	capacity int
}

// Option configures a [Map].
type Option func(*options)

type options struct{ capacity int }

// WithCapacity makes room for n pairs, and keeps it when the map is drained. It
// is a hint, followed up to 16 million.
func WithCapacity(n int) Option {
	return func(o *options) { o.capacity = n }
}

// New returns an empty map that compares keys and values with ==.
func New[K, V comparable](opts ...Option) *Map[K, V] { return NewWithHashers[K, V](nil, nil, opts...) }

// NewWithHashers returns an empty map in which Hashers say which keys, and which
// values, are the same. A nil Hasher means ==.
func NewWithHashers[K, V comparable](keys concurrent.Hasher[K], values concurrent.Hasher[V], opts ...Option) *Map[K, V] {
	var o options
	for _, opt := range opts {
		opt(&o)
	}
	m := &Map[K, V]{capacity: o.capacity}
	m.state.Store(pairs.New(hashing.Comparable[K](keys), hashing.Comparable[V](values), o.capacity))
	return m
}

func (m *Map[K, V]) view() *pairs.View[K, V] {
	if v := m.state.Load(); v != nil {
		return v
	}
	return m.sharedView()
}

func (m *Map[K, V]) sharedView() *pairs.View[K, V] {
	if m.original != nil {
		return m.original.state.Load().Inverse()
	}
	return atom.Ensure(&m.state, func() *pairs.View[K, V] {
		return pairs.New(hashing.Comparable[K](nil), hashing.Comparable[V](nil), 0)
	})
}

// Inverse returns a live view of the same pairs from the other side.
// m.Inverse().Inverse() is m. It is wait-free.
func (m *Map[K, V]) Inverse() *Map[V, K] {
	if m.original != nil {
		return m.original
	}
	return atom.Ensure(&m.inverse, func() *Map[V, K] {
		m.view()
		return &Map[V, K]{original: m}
	})
}

// Clear removes every pair at one instant. It is wait-free.
func (m *Map[K, V]) Clear() {
	if m.original != nil {
		m.original.Clear()
		return
	}
	// A call that holds the old pairs began before now, so it comes just before.
	old := m.view()
	m.state.Store(pairs.New(old.Identity().Reseeded(), old.Inverse().Identity().Reseeded(), m.capacity))
}
