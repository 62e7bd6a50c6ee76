package typed

import "sync/atomic"

// Anchor leads from a copy of a container to the original's state.
//
// A YAML package copies a struct's field before it looks for methods, so these need a value
// receiver. On the container itself, such a method would read words that other goroutines
// write, even when it is called through a pointer. So it goes on an embedded Anchor, which
// is written once, at the container's first use.
type Anchor struct {
	to Ref
	// Made says that a constructor made the container, which is then never zero.
	Made bool
}

// Start is for a constructor.
func (a *Anchor) Start(state Ref) { *a = Anchor{state, true} }

// Load returns the state, or nil before the first use.
func (a *Anchor) Load() Ref { return atomic.LoadPointer(&a.to) }

// Settle sets the state unless a racing call has, and returns it.
func (a *Anchor) Settle(state Ref) Ref {
	atomic.CompareAndSwapPointer(&a.to, nil, state)
	return a.Load()
}

// Follow sets a state that lies within the container. It is called again before that state
// is replaced, since a new container may have been moved: m := *New().
func (a *Anchor) Follow(state Ref) {
	if old := a.Load(); old != state {
		atomic.CompareAndSwapPointer(&a.to, old, state)
	}
}
