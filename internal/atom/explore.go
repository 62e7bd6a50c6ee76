//go:build tandem_explore

package atom

import (
	"runtime"
	"sync/atomic"
	"unsafe" // Rank takes the untyped records of the ordinary build.
)

// Exploring reports whether accesses yield to a scheduler.
const Exploring = true

// Scheduler decides which goroutine takes the next step. It runs one goroutine
// at a time, and stands in for everything that would differ between two runs of
// one schedule.
type Scheduler interface {
	// Step is called before each access to shared memory. A CAS is a write
	// whether or not it succeeds.
	Step(write bool)
	// Block returns once ready does; the caller cannot run until then.
	Block(ready func() bool)
	// Rank puts objects in a total order.
	Rank(p unsafe.Pointer) uintptr
	// Self numbers the running goroutine.
	Self() uint32
}

// Current is the scheduler in charge, or nil to let goroutines run freely.
var Current Scheduler

func step() {
	if Current != nil {
		Current.Step(false)
	}
}

func writeStep() {
	if Current != nil {
		Current.Step(true)
	}
}

// Pointer is an atomic *T.
type Pointer[T any] struct{ p atomic.Pointer[T] }

// Load reads the pointer.
func (p *Pointer[T]) Load() *T { step(); return p.p.Load() }

// Store writes the pointer.
func (p *Pointer[T]) Store(v *T) { writeStep(); p.p.Store(v) }

// CompareAndSwap sets the pointer to v if it is old.
func (p *Pointer[T]) CompareAndSwap(old, v *T) bool { writeStep(); return p.p.CompareAndSwap(old, v) }

// Rank puts heap objects in a total order.
func Rank(p unsafe.Pointer) uintptr {
	if Current != nil {
		return Current.Rank(p)
	}
	return uintptr(p)
}

// Self numbers the running goroutine.
func Self() uint32 {
	if Current != nil {
		return Current.Self()
	}
	return 0
}

// GiveWay asks once: more tries would only repeat the same step.
func GiveWay(done func() bool) bool { return done() }

// Baton passes a turn from one goroutine to one other.
type Baton struct{ passed atomic.Bool }

// Hold takes a new Baton, before it is shared.
func (b *Baton) Hold() {}

// Pass ends the holder's turn.
func (b *Baton) Pass() { writeStep(); b.passed.Store(true) }

// Await blocks until Pass.
func (b *Baton) Await() {
	if Current != nil {
		Current.Block(b.passed.Load)
	}
	for !b.passed.Load() {
		runtime.Gosched()
	}
}
