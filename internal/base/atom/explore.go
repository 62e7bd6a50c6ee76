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

// yieldUntil asks once: more tries would only repeat the same step.
func yieldUntil(done func() bool, _ int) bool { return done() }

// Random is fixed for each goroutine, so that a schedule repeats.
func Random() uint64 { return uint64(Self()) * 0x9e3779b97f4a7c15 }

// Watch asks once: more tries would only repeat the same step.
func Watch(_ *uint32, done func() bool) bool { return done() }

// Pause does nothing, since the scheduler may pause a goroutine at any step.
func Pause() {}

// Backoff lets a call look at a lock once more: further looks would only repeat that step.
type Backoff struct{ waited bool }

// Wait reports false if the caller should park.
func (b *Backoff) Wait(othersParked bool) bool {
	again := !b.waited && !othersParked
	b.waited = true
	return again
}

// Signal wakes one waiting goroutine, or else the next that waits.
type Signal = *signal

type signal struct{ sent atomic.Bool }

// NewSignal returns a Signal that has not been sent.
func NewSignal() Signal { return new(signal) }

// Send must not be called again until an Await has taken the Signal.
func (s *signal) Send() {
	writeStep()
	if s.sent.Swap(true) {
		panic("atom: a signal was sent twice")
	}
}

// Await takes the Signal, unless cancel, which may be nil, is closed first. Given
// both, it gives up: the other choice is a schedule in which cancel comes later.
func (s *signal) Await(cancel <-chan struct{}) bool {
	cancelled := func() bool {
		select {
		case <-cancel:
			return true
		default:
			return false
		}
	}
	if Current != nil {
		Current.Block(func() bool { return s.sent.Load() || cancelled() })
	}
	for !cancelled() {
		if s.sent.Swap(false) {
			return true
		}
		runtime.Gosched()
	}
	return false
}

// Mutex guards a few instructions that can neither block nor run a user's code.
type Mutex struct{ held atomic.Bool }

// Lock waits for the Mutex.
func (m *Mutex) Lock() {
	if Current != nil {
		Current.Block(func() bool { return !m.held.Load() })
	}
	for m.held.Swap(true) {
		runtime.Gosched()
	}
}

// Unlock frees it.
func (m *Mutex) Unlock() { writeStep(); m.held.Store(false) }

// AwaitZero returns once *p is zero.
func AwaitZero(p *uint32) {
	if Current != nil {
		Current.Block(func() bool { return atomic.LoadUint32(p) == 0 })
	}
	for atomic.LoadUint32(p) != 0 {
		runtime.Gosched()
	}
}

// Peek reads *p without a step, for a check that must not change the schedule.
func Peek(p *unsafe.Pointer) unsafe.Pointer { return atomic.LoadPointer(p) }
