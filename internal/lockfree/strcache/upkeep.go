package strcache

import (
	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/hashing"
)

// Stats is intern.CacheStats.
type Stats struct {
	Count             int
	Bytes, MaxBytes   int64
	Misses, Evictions uint64
}

// Stats adds up what each shard has last published.
func (c *Cache) Stats() Stats {
	c.upkeep.Lock()
	defer c.upkeep.Unlock()
	return c.stats(c.shardSet())
}

func (c *Cache) stats(set *shardSet) Stats {
	sum := Stats{MaxBytes: set.maxBytes, Misses: c.earlier.misses, Evictions: c.earlier.evictions}
	for i := range set.shards {
		s := &set.shards[i]
		if held := int(atom.Load32(&s.held)); held > 0 {
			sum.Count += held
			sum.Bytes += int64(s.share) - int64(atom.Load32(&s.room))
		}
		sum.Misses += atom.Load64(&s.misses)
		sum.Evictions += atom.Load64(&s.evictions)
	}
	return sum
}

// SetMaxBytes starts again under another bound (invariant 6).
func (c *Cache) SetMaxBytes(maxBytes int64) {
	c.upkeep.Lock()
	defer c.upkeep.Unlock()
	old := c.shardSet()
	if old.maxBytes == maxBytes {
		return
	}
	c.current.Store(newShardSet(maxBytes))
	last := c.stats(old)
	c.earlier.misses, c.earlier.evictions = last.Misses, last.Evictions
}

// Sweep drops the strings that have no sweep mark, and clears the marks of the others.
func (c *Cache) Sweep() (dropped int) {
	c.upkeep.Lock()
	defer c.upkeep.Unlock()
	set := c.shardSet()
	for i := range set.shards {
		s := &set.shards[i]
		for !s.tryClaim() {
			atom.AwaitZero(&s.claim)
		}
		dropped += s.sweep(&set.seed)
		s.release()
	}
	return dropped
}

func (s *shard) sweep(seed *hashing.Seed) (dropped int) {
	t := s.table.Load()
	if t == nil {
		return 0
	}
	for i := range t.sets {
		set := &t.sets[i]
		for way := range ways {
			if set.entry(way) != nil && !set.clear(sweepMark(way)) {
				s.forget(set.empty(way))
				dropped++
			}
		}
	}
	s.shrink(seed, t)
	return dropped
}

// shrink gives back most of a table that a sweep has left nearly empty. The new one has a
// set for each string, so that all of them fit.
func (s *shard) shrink(seed *hashing.Seed, t *table) {
	switch {
	case s.count == 0:
		s.table.Store(nil)
		s.tableBytes = 0
	case 4*s.count <= len(t.sets) && tableSize(s.count) <= s.free():
		s.resize(seed, t, s.count)
	}
}
