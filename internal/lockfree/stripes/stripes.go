// Package stripes spreads a contended word over several cache lines, once there
// is contention to pay for.
package stripes

import (
	"math/bits"
	"runtime"

	"github.com/tandem/tandem/internal/base/atom"
)

const (
	// maxStripes bounds the memory of one contended value, and the cost of summing its stripes.
	maxStripes = 64
	// maxShuffles ends the search for a better spread where there are more
	// busy goroutines than stripes.
	maxShuffles = 256
)

type stripe struct {
	_    atom.Align64
	word uint64
	_    [56]byte
}

type spread struct {
	stripes []stripe
	shuffle uint32
}

// Words is one word at first, and one for each stripe after a collision. Any
// goroutine may use any of them.
type Words struct {
	more atom.Pointer[spread]
	// Together with more, this is a cache line, which keeps first away from what readers read.
	_     [56]byte
	first stripe
}

// Pick returns the word that the caller had best use.
func (w *Words) Pick() *uint64 {
	s := w.more.Load()
	if s == nil {
		return &w.first.word
	}
	mixed := atom.Self() * (0x9e3779b1 + 0x3c6ef372*atom.Load32(&s.shuffle))
	return &s.stripes[uint64(mixed)*uint64(len(s.stripes))>>32].word
}

// Len is how many words Pick chooses among.
func (w *Words) Len() int {
	if s := w.more.Load(); s != nil {
		return len(s.stripes)
	}
	return 1
}

// Contended reports whether there has been a collision.
func (w *Words) Contended() bool { return w.more.Load() != nil }

// Collided records a lost race for a word. It makes the stripes if there are none, and
// changes which goroutine picks which, in the hope of parting the two that met.
func (w *Words) Collided() {
	s := atom.Ensure(&w.more, func() *spread {
		return &spread{stripes: make([]stripe, min(maxStripes, 2<<bits.Len(uint(runtime.GOMAXPROCS(0)-1))))}
	})
	if n := atom.Load32(&s.shuffle); n < maxShuffles {
		atom.CAS32(&s.shuffle, n, n+1)
	}
}

// Counter is a sum that many goroutines change.
type Counter struct{ words Words }

// Add changes the sum. It is wait-free once the stripes exist.
func (c *Counter) Add(delta int) {
	word := c.words.Pick()
	if old := atom.Load64(word); !atom.CAS64(word, old, old+uint64(delta)) {
		atom.Add64(word, uint64(delta))
		c.words.Collided()
	}
}

// Sum is exact when no Add is in flight, and never negative.
func (c *Counter) Sum() int { return int(c.Total()) }

// Total is Sum for a count that can outgrow 32 bits.
func (c *Counter) Total() int64 {
	sum := atom.Load64(&c.words.first.word)
	if s := c.words.more.Load(); s != nil {
		for i := range s.stripes {
			sum += atom.Load64(&s.stripes[i].word)
		}
	}
	return max(int64(sum), 0)
}
