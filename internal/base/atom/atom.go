// Package atom is the only way that the lock-free structures touch shared
// memory.
//
// In an ordinary build it is sync/atomic under other names. Under the build tag
// tandem_explore, every access first yields to a scheduler, which lets a test
// choose the interleaving of the real code.
//
// The functions work on plain fields so that an array can be filled with plain
// stores while it is still private.
package atom

import (
	"sync/atomic"
	"unsafe" // Tagged and untyped pointers can only be held as unsafe.Pointer.
)

// Align64 is a struct's first field where a uint64 after it must be aligned for
// atomic access on 32-bit machines.
type Align64 = [0]atomic.Uint64

// Pad keeps the fields on either side of it on different cache lines.
type Pad [64]byte

// Load32 reads *p.
func Load32(p *uint32) uint32 {
	if Exploring {
		step()
	}
	return atomic.LoadUint32(p)
}

// Store32 writes *p.
func Store32(p *uint32, v uint32) {
	if Exploring {
		writeStep()
	}
	atomic.StoreUint32(p, v)
}

// Add32 adds to *p and returns the sum.
func Add32(p *uint32, delta uint32) uint32 {
	if Exploring {
		writeStep()
	}
	return atomic.AddUint32(p, delta)
}

// CAS32 sets *p to v if it is old.
func CAS32(p *uint32, old, v uint32) bool {
	if Exploring {
		writeStep()
	}
	return atomic.CompareAndSwapUint32(p, old, v)
}

// Load64 reads *p.
func Load64(p *uint64) uint64 {
	if Exploring {
		step()
	}
	return atomic.LoadUint64(p)
}

// Store64 writes *p.
func Store64(p *uint64, v uint64) {
	if Exploring {
		writeStep()
	}
	atomic.StoreUint64(p, v)
}

// Add64 adds to *p.
func Add64(p *uint64, delta uint64) {
	if Exploring {
		writeStep()
	}
	atomic.AddUint64(p, delta)
}

// Or64 sets some bits of *p.
func Or64(p *uint64, bits uint64) {
	if Exploring {
		writeStep()
	}
	atomic.OrUint64(p, bits)
}

// And64 clears all but some bits of *p.
func And64(p *uint64, bits uint64) {
	if Exploring {
		writeStep()
	}
	atomic.AndUint64(p, bits)
}

// CAS64 sets *p to v if it is old.
func CAS64(p *uint64, old, v uint64) bool {
	if Exploring {
		writeStep()
	}
	return atomic.CompareAndSwapUint64(p, old, v)
}

// LoadPtr reads *p.
func LoadPtr(p *unsafe.Pointer) unsafe.Pointer {
	if Exploring {
		step()
	}
	return atomic.LoadPointer(p)
}

// StorePtr writes *p.
func StorePtr(p *unsafe.Pointer, v unsafe.Pointer) {
	if Exploring {
		writeStep()
	}
	atomic.StorePointer(p, v)
}

// CASPtr sets *p to v if it is old.
func CASPtr(p *unsafe.Pointer, old, v unsafe.Pointer) bool {
	if Exploring {
		writeStep()
	}
	return atomic.CompareAndSwapPointer(p, old, v)
}

// Raise32 sets *p to v unless it is already as large.
func Raise32(p *uint32, v uint32) {
	for old := Load32(p); old < v && !CAS32(p, old, v); {
		old = Load32(p)
	}
}

// GiveWay lets another goroutine finish a costly job that the caller would otherwise
// repeat, and reports whether it is done. If that takes too long, one of those who
// give way takes the job up too, and counts itself in *takers. So a goroutine that
// has stopped holds nobody up for long, and one that is slow starts no stampede.
func GiveWay(takers *uint32, done func() bool) bool {
	for round := 0; ; round++ {
		n := Load32(takers)
		if yieldUntil(done, round) {
			return true
		}
		if CAS32(takers, n, n+1) {
			return false
		}
	}
}

// Progress tells those in [GiveWay] that the job is moving, so that they go on waiting.
func Progress(takers *uint32) {
	if !Exploring { // the explorer has no clock, and nobody waits there
		atomic.AddUint32(takers, 1)
	}
}

// Ensure returns what p points to, first installing create's result if it is
// nil. Racing callers agree on one value.
func Ensure[T any](p *Pointer[T], create func() *T) *T {
	for {
		if v := p.Load(); v != nil {
			return v
		}
		if v := create(); p.CompareAndSwap(nil, v) {
			return v
		}
	}
}
