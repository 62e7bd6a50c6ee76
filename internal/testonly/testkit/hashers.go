package testkit

import (
	"hash/maphash"
	"runtime"
	"strings"

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
)

// NewHash returns the hash that a new container would give its keys.
func NewHash[K any]() func(K) uint64 {
	identity := hashing.New((*typed.Of[K])(nil), nil)
	return func(key K) uint64 { return identity.Hash(typed.To(&key)) }
}

// Caseless compares text without regard to case.
type Caseless struct{}

// Hash writes s in lower case.
func (Caseless) Hash(h *maphash.Hash, s string) { h.WriteString(strings.ToLower(s)) }

// Equal compares in lower case.
func (Caseless) Equal(x, y string) bool { return strings.ToLower(x) == strings.ToLower(y) } //nolint:staticcheck // EqualFold would disagree with Hash.

// Hooked is == as a Hasher that a test can watch, spoil or interrupt.
type Hooked[T comparable] struct {
	// Constant gives every value the same hash.
	Constant bool
	// OnHash and OnEqual, if set, run first in each call.
	OnHash, OnEqual func()
}

// Calling returns a Hasher that calls f in both its methods.
func Calling[T comparable](f func()) Hooked[T] { return Hooked[T]{OnHash: f, OnEqual: f} }

// Yielding returns a Hasher that lets other goroutines in, so that calls overlap
// however few cores there are.
func Yielding[T comparable]() Hooked[T] { return Calling[T](runtime.Gosched) }

// Hash writes v, or nothing.
func (k Hooked[T]) Hash(h *maphash.Hash, v T) {
	if k.OnHash != nil {
		k.OnHash()
	}
	if !k.Constant {
		hashing.Write(h, v)
	}
}

// Equal is ==.
func (k Hooked[T]) Equal(x, y T) bool {
	if k.OnEqual != nil {
		k.OnEqual()
	}
	return x == y
}

// Fuse runs an action at the nth call of Tick. It is for one goroutine at a time.
type Fuse struct {
	left   int
	action func()
}

// Tick counts a call.
func (f *Fuse) Tick() {
	if f.left--; f.left == 0 {
		f.action()
	}
}

// During runs call, with action at its nth Tick, counted from 1. It reports
// whether there were that many.
func (f *Fuse) During(n int, action, call func()) (fired bool) {
	f.left, f.action = n, func() { fired = true; action() }
	defer func() { f.left = 0 }()
	call()
	return fired
}
