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

// mostYields take about as long as one tick of a coarse clock, 15 ms, if nothing else runs.
const fewestYields, mostYields = 4, 1 << 17

// yieldUntil reports whether done came true within a time. A count of yields alone would
// not do: in a busy process each can cost a whole time slice.
//
// Each round of waiting is longer than the last. Every taker slows the others, so at a
// fixed pace a job that is merely slow would draw in the whole crowd.
func yieldUntil(done func() bool, round int) bool {
	start, limit := time.Now(), patience<<min(2*round, 6)
	for yields := 0; !done(); yields++ {
		// The clock of testing/synctest stands still while anybody runs, and a coarse clock
		// may jump at any moment. So the yields are counted too.
		waited := time.Since(start)
		if waited > limit && yields >= fewestYields || waited == 0 && yields > mostYields {
			return false
		}
		runtime.Gosched()
	}
	return true
}

// watching is how many times Watch asks between two looks at the signs. That takes about
// 200 µs, in which a job that has a processor gives many signs.
const watching = 1 << 16

// Watch waits for a job without giving up the processor, for as long as *signs keeps
// changing, and reports whether the job is done. In a busy process a yield goes to the back of
// the run queue, which takes far longer than the job.
func Watch(signs *uint32, done func() bool) bool {
	for {
		before := atomic.LoadUint32(signs)
		for range watching {
			if done() {
				return true
			}
		}
		if atomic.LoadUint32(signs) == before {
			return false
		}
	}
}

// A pause lasts about a microsecond. That is long enough for a rival to make a run of writes
// to a cache line that stays with it.
const pausing = 2048

// Pause waits for a moment, and touches no shared memory.
func Pause() {
	for i := 0; i < pausing; i++ {
	}
}

// Backoff paces a call that has found a lock taken, until it is time to park. Parking hands
// the lock to a goroutine that is not running, which costs as much as a dozen short
// callbacks. The zero value is ready.
type Backoff struct {
	pauses, yields int
	firstYield     time.Time
}

// The pauses outlast a short callback on another processor. The yields let a holder run that
// has lost its processor, or let a queue drain. The time limit is that of [sync.Mutex].
const (
	backoffPauses = 8
	backoffYields = 8
	backoffLimit  = time.Millisecond
)

// Wait waits a little, or reports false if the caller should park instead. If others are
// parked already, the lock will not be free soon, so it does not pause.
func (b *Backoff) Wait(othersParked bool) bool {
	switch {
	case !othersParked && b.pauses < backoffPauses:
		b.pauses++
		Pause()
		return true
	case b.yields == 0:
		b.firstYield = time.Now()
	case b.yields == backoffYields || time.Since(b.firstYield) > backoffLimit:
		return false
	}
	b.yields++
	runtime.Gosched()
	return true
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
