package bimap

import (
	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/lockfree/pairs"
)

// Map is a one-to-one map for many goroutines. Every operation takes effect atomically in
// both directions, so nobody sees half a pair. Reads are wait-free. Writes are lock-free: a
// goroutine that stops in the middle of one holds up no other. Only the Compute methods
// wait, and only for each other.
//
// A method that would store a key or value that is not equal to itself returns
// [ErrNaN], or panics with it if it returns no error.
//
// The zero value is empty and ready to use. It must not be copied after use.
type Map[K, V comparable] struct {
	core    pairs.Map
	inverse atom.Pointer[Map[V, K]]
	anchored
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
	m := made[K, V]()
	m.core.Init(typed.PairLayout[K, V](), hashing.Adapt[K](keys), hashing.Adapt[V](values), capacityOf(opts))
	return m
}

// made returns a Map whose core its caller will set up.
func made[K, V comparable]() *Map[K, V] {
	m := new(Map[K, V])
	m.at.Start(typed.Ref(&m.core))
	return m
}

func capacityOf(opts []Option) int {
	if len(opts) == 0 {
		return 0
	}
	var o options
	for _, opt := range opts {
		opt(&o)
	}
	return o.capacity
}

// ready returns the core, which a zero Map sets up at its first use.
func (m *Map[K, V]) ready() *pairs.Map {
	m.at.Follow(typed.Ref(&m.core))
	if m.core.Original == nil && m.core.State.Load() == nil {
		m.core.Init(typed.PairLayout[K, V](), nil, nil, 0)
	}
	return &m.core
}

func (m *Map[K, V]) view() *pairs.View {
	if v := m.core.State.Load(); v != nil {
		return v
	}
	return m.ready().View()
}

// Inverse returns a live view of the same pairs from the other side.
// m.Inverse().Inverse() is m. It is wait-free.
func (m *Map[K, V]) Inverse() *Map[V, K] {
	if m.inverse.Load() == nil {
		inverse := made[V, K]()
		inverse.core.Original = m.ready()
		inverse.inverse.Store(m)
		m.inverse.CompareAndSwap(nil, inverse)
	}
	return m.inverse.Load()
}

// Clear removes every pair atomically. It is wait-free. On a map that Compute
// has used, it scans the old table once.
func (m *Map[K, V]) Clear() { m.ready().Clear() }
