//go:build !tandem_explore

package atom

import (
	"runtime"
	"sync"
	"sync/atomic"
	"unsafe" // Addresses serve as an order and as a goroutine's mark; none becomes a pointer again.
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

// patience is about as many yields as the largest rebuild takes time.
const patience = 1 << 13

// GiveWay lets another goroutine finish a costly job that the caller would
// otherwise repeat, and reports whether it is done. It gives up after a bounded
// number of steps, so a goroutine that has stopped holds nobody up.
func GiveWay(done func() bool) bool {
	for range patience {
		if done() {
			return true
		}
		runtime.Gosched()
	}
	return false
}

// Baton passes a turn from one goroutine to one other.
type Baton struct{ held sync.Mutex }

// Hold takes a new Baton, before it is shared.
func (b *Baton) Hold() { b.held.Lock() }

// Pass ends the holder's turn.
func (b *Baton) Pass() { b.held.Unlock() }

// Await blocks until Pass.
func (b *Baton) Await() { b.held.Lock() }
