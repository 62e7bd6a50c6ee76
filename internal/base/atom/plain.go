//go:build !tandem_explore

package atom

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
	"unsafe" // Addresses serve as an order and to tell goroutines apart; none becomes a pointer again.
)

// Exploring reports whether accesses yield to a scheduler.
const Exploring = false

func step()      {}
func writeStep() {}

// Pointer is an atomic *T.
type Pointer[T any] = atomic.Pointer[T]

// Rank puts heap objects in a total order. Go's heap does not move.
func Rank(p unsafe.Pointer) uintptr { return uintptr(p) }

// Self returns a number that tends to stay the same within a goroutine and to
// differ between goroutines: the place of its stack.
func Self() uint32 {
	var local byte
	return uint32(uintptr(unsafe.Pointer(&local)) >> 11)
}

// Random returns a number that need not be unpredictable.
func Random() uint64 { return rand.Uint64() }

// patience is a little longer than the largest rebuild takes.
const patience = 5 * time.Millisecond

// yieldUntil reports whether done came true within a time. A count of yields would
// not do: in a busy process each can cost a whole time slice.
//
// Each round of waiting is longer than the last. Every taker slows the others, so at a
// fixed pace a job that is merely slow would draw in the whole crowd.
func yieldUntil(done func() bool, round int) bool {
	start, limit := time.Now(), patience<<min(2*round, 6)
	for yields := 0; !done(); yields++ {
		// The clock of testing/synctest stands still while anybody runs.
		if waited := time.Since(start); waited > limit || waited == 0 && yields > 3 {
			return false
		}
		runtime.Gosched()
	}
	return true
}

// lingering is about as many reads as it takes time to park a goroutine and wake it.
const lingering = 4096

// Linger watches *p for a moment, and reports whether it has ceased to be old.
func Linger(p *unsafe.Pointer, old unsafe.Pointer) bool {
	for range lingering {
		if atomic.LoadPointer(p) != old {
			return true
		}
	}
	return false
}

// Signal wakes one waiting goroutine, or else the next that waits.
// It is a channel so that a waiter counts as blocked under testing/synctest.
type Signal chan struct{}

// NewSignal returns a Signal that has not been sent.
func NewSignal() Signal { return make(Signal, 1) }

// Send must not be called again until an Await has taken the Signal. It never waits.
func (s Signal) Send() { s <- struct{}{} }

// Await takes the Signal, unless cancel, which may be nil, is closed first.
func (s Signal) Await(cancel <-chan struct{}) bool {
	select {
	case <-s:
		return true
	case <-cancel:
		return false
	}
}

// Mutex guards a few instructions that can neither block nor run a user's code.
type Mutex = sync.Mutex

// AwaitZero yields until *p is zero. It is for a flag that is held for a few instructions.
func AwaitZero(p *uint32) {
	for atomic.LoadUint32(p) != 0 {
		runtime.Gosched()
	}
}
