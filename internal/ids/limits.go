package ids

import "github.com/tandem/tandem/internal/atom"

// tally is the size of the first count values. It is brought up to date on
// demand, so an indexer without MaxBytes pays nothing for it.
type tally struct {
	count uint32
	bytes int64
}

// bytesBefore is the size of the first n values, or of more if the log is known
// to be longer.
func (c *core) bytesBefore(n uint32) int64 {
	known := c.log.tally.Load()
	var t tally
	if known != nil {
		t = *known
	}
	start := t.count
	for ; t.count < n; t.count++ {
		t.bytes += c.size(c.log.at(t.count))
	}
	if t.count-start >= c.log.lag {
		c.log.tally.CompareAndSwap(known, &tally{t.count, t.bytes})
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

// admits keeps refused values out of the arena and the index.
func (c *core) admits(size int64) bool { return !c.limited() || c.fits(c.log.len(), size) }

// rivals is how many inserts may overtake one that has been admitted, before its
// refusal can leave a record behind in a shared chunk.
const rivals = 256

// nearLimit reports whether an admitted value may well be refused (invariant 7).
func (c *core) nearLimit(size int64) bool {
	if !c.limited() {
		return false
	}
	n := c.log.len()
	return c.limits.HasMaxCount && c.limits.MaxCount-int64(n) <= rivals ||
		c.limits.HasMaxBytes && (c.limits.MaxBytes-c.bytesBefore(n))/rivals <= size
}

// Usage returns the number of values, their size, and the memory held in all.
func (c *core) Usage() (count int, valueBytes, totalBytes int64) {
	n := c.log.len()
	return int(n), c.bytesBefore(n), int64(atom.Load64(&c.arena.bytes)) + c.index.Bytes() + c.log.bytes()
}
