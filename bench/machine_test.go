package bench

import (
	"runtime"
	"sync/atomic"
	"testing"
)

type line struct {
	next uint32
	_    [60]byte
}

// BenchmarkMachine measures what bounds any hash table here.
func BenchmarkMachine(b *testing.B) {
	// One random cycle through 128 MiB, about the size of the wide corpus's indexer.
	lines := make([]line, 1<<21)
	order := newRand(0).Perm(len(lines))
	for i, at := range order {
		lines[at].next = uint32(order[(i+1)%len(order)])
	}
	b.Run("cost=miss", func(b *testing.B) {
		var at uint32
		for b.Loop() {
			for range lines {
				at = lines[at].next
			}
		}
		runtime.KeepAlive(at)
		perOp(b, len(lines))
	})
	b.Run("cost=overlapped-miss", func(b *testing.B) {
		var sum uint32
		for b.Loop() {
			for _, at := range order {
				sum += lines[at].next
			}
		}
		runtime.KeepAlive(sum)
		perOp(b, len(lines))
	})
	b.Run("cost=line-move", func(b *testing.B) {
		if runtime.GOMAXPROCS(0) < 2 {
			b.Skip("needs two cores")
		}
		const moves = 1 << 20
		for b.Loop() {
			ball := &new([32]atomic.Int64)[16]
			together(2, func(w int) {
				for turn := int64(w); turn < moves; turn += 2 {
					for ball.Load() != turn {
						continue
					}
					ball.Store(turn + 1)
				}
			})
		}
		perOp(b, moves)
	})
}
