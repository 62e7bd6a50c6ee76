package ids

import (
	"math"

	"github.com/tandem/tandem/internal/base/atom"
)

// total is the size of the first count values. It is brought up to date on demand,
// so an indexer without limits pays nothing for it.
type total struct {
	count uint32
	bytes int64
}

// bytesBefore returns the size of the first n values, which must all be logged. If
// the shared total is already past n, it returns that larger size. It saves its sum as
// the new total once that is at least lag values further on.
func (c *core) bytesBefore(n uint32) int64 {
	known := c.log.total.Load()
	var t total
	if known != nil {
		t = *known
	}
	start := t.count
	for ; t.count < n; t.count++ {
		t.bytes += c.kind.size(c.log.at(t.count))
	}
	if t.count-start >= c.log.lag {
		c.log.total.CompareAndSwap(known, &total{t.count, t.bytes})
	}
	return t.bytes
}

func (c *core) limited() bool { return c.limits.HasMaxCount || c.limits.HasMaxBytes }

// fits reports whether a value of a size may take an id. The log only grows, so
// a value that does not fit never will.
func (c *core) fits(id uint32, size int64) bool {
	if c.limits.HasMaxCount && int64(id) >= c.limits.MaxCount {
		return false
	}
	return !c.limits.HasMaxBytes || size <= c.limits.MaxBytes-c.bytesBefore(id)
}

// surelyFit is a cheap, cautious test of whether n more values fit, with ids from id on.
// It reads no record. Instead it takes those values, and every one since the last total,
// to be as large as size or c.largest, whichever is more. So false does not mean that
// they will not fit; only fits can say that.
func (c *core) surelyFit(id, n uint32, size int64) bool {
	end := uint64(id) + uint64(n)
	if c.limits.HasMaxCount && int64(end) > c.limits.MaxCount {
		return false
	}
	if !c.limits.HasMaxBytes {
		return true
	}
	var t total
	if known := c.log.total.Load(); known != nil {
		t = *known
	}
	each := max(uint64(atom.Load32(&c.largest)), uint64(size))
	return each < math.MaxUint32 && t.bytes <= c.limits.MaxBytes &&
		(end-min(uint64(id), uint64(t.count)))*each <= uint64(c.limits.MaxBytes-t.bytes)
}

// farFromLimits reports whether the limits are far enough off that values up to a size need no
// exact check before they are written. If they seem near, it brings the total up to date.
func (c *core) farFromLimits(size int64) bool {
	if !c.limited() {
		return true
	}
	id := atom.Load32(&c.log.checkpoint)
	if c.surelyFit(id, rivals, size) {
		return true
	}
	if c.limits.HasMaxBytes {
		c.bytesBefore(id)
	}
	return c.surelyFit(id, rivals, size)
}

// admits reports whether a value of a size may be written and placed. This early check
// keeps most refused values out of the arena and the index. The check that counts comes
// later, in append.
func (c *core) admits(size int64) bool {
	if !c.farFromLimits(size) && !c.fits(c.length(), size) {
		return false
	}
	c.expect(size)
	return true
}

// expect raises c.largest to size. It must be called before a record of that size is
// placed: from then on anybody may number it, trusting surelyFit.
func (c *core) expect(size int64) {
	if c.limits.HasMaxBytes {
		atom.Raise32(&c.largest, uint32(min(size, math.MaxUint32)))
	}
}

// rivals is how near a limit counts as near, in values. An insert that is admitted
// further off is refused only if about that many others overtake it, or, under MaxBytes,
// fewer that are larger. The number is a choice: more than the goroutines that most
// machines run at once.
const rivals = 256

// nearLimit reports whether an admitted value may well be refused.
func (c *core) nearLimit(size int64) bool {
	if c.farFromLimits(size) {
		return false
	}
	n := c.length()
	return c.limits.HasMaxCount && c.limits.MaxCount-int64(n) <= rivals ||
		c.limits.HasMaxBytes && (c.limits.MaxBytes-c.bytesBefore(n))/rivals <= size
}

// setLimits applies limits to an indexer that is not shared yet. A copy may already be
// past them.
func (c *core) setLimits(limits Limits) {
	c.limits = limits
	c.configure(limits, int64(c.kind.Type().Reflect().Size()))
	c.budgetArena(limits)
	if limits.HasMaxBytes {
		n := c.length()
		c.bytesBefore(n)
		// bytesBefore saves no total for fewer than lag values, so largest must cover them.
		for id := n - min(n, c.log.lag); id < n; id++ {
			c.expect(c.kind.size(c.log.at(id)))
		}
	}
}

// budgetArena bounds the arena's waste if there are limits (invariant 7). A copy calls it
// before it is filled, since it takes on the limits themselves only afterwards.
func (c *core) budgetArena(limits Limits) {
	if limits.HasMaxCount || limits.HasMaxBytes {
		c.arena.needed = c.recordBytes
	}
}

// recordBytes is about how much of the arena the numbered records take.
func (c *core) recordBytes() uint64 {
	n := c.length()
	return uint64(c.bytesBefore(n) + int64(n)*c.kind.overhead())
}
