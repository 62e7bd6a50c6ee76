package intern

import (
	"fmt"

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/lockfree/strcache"
)

// Cache returns a string equal to its argument, usually one that it has returned
// before. It never fails, never holds more than maxBytes in all, and keeps
// no reference to the caller's memory. A string that it has dropped is collected
// once its users let go, whatever else is alive. A flood of strings that come once
// does not drive out the common ones, and yesterday's common ones give way to
// today's.
//
// While there is room, a string is kept at first sight. After that it must come
// twice within a short while. A call that races with another may return a copy that
// is not kept, and so does any for a string of 64 KiB or more, or of more than a
// quarter of maxBytes.
//
// It is safe for concurrent use. Interning never waits. Stats, Sweep and SetMaxBytes wait
// for each other. Make one with [NewCache]: the zero value panics. It must not be copied.
type Cache struct {
	_     [0]func() // forbids ==
	cache strcache.Cache
}

// NewCache returns an empty cache, which takes memory as it fills. maxBytes bounds
// the strings and the tables that find them, as the allocator rounds both: allow
// about 20 bytes more than its length for each string, and 32 for the shortest.
//
// A cache of under about 450 bytes keeps nothing, though it takes about 250 itself.
// None grows past 128 GiB. NewCache panics if maxBytes is negative.
func NewCache(maxBytes int64) *Cache {
	checkMaxBytes("NewCache", maxBytes)
	c := new(Cache)
	c.cache.Init(maxBytes)
	return c
}

func checkMaxBytes(caller string, maxBytes int64) {
	if maxBytes < 0 {
		panic(fmt.Sprintf("intern: %s: maxBytes is %d, and must not be negative", caller, maxBytes))
	}
}

// Intern returns the cache's copy of s, or else a new copy, so the result does not
// keep alive a larger string that s was cut from. It never waits, and allocates
// nothing if the cache has s.
func (c *Cache) Intern(s string) string { return c.cache.Intern(s) }

// InternBytes is [Cache.Intern] for bytes, which the caller may reuse afterwards. It
// never waits.
func (c *Cache) InternBytes(b []byte) string { return c.cache.Intern(hashing.View(b)) }

// CacheStats is what a [Cache] holds, and what it has done. There is no count of hits,
// because a hit would then have to write to a shared counter.
type CacheStats struct {
	// Count is the number of strings held.
	Count int
	// Bytes is the memory of those strings and their tables, and MaxBytes its bound.
	Bytes, MaxBytes int64
	// Misses counts the calls that had to copy their string. Evictions counts the strings
	// that were dropped to make room, and not those that Sweep or SetMaxBytes dropped.
	// Neither ever falls.
	Misses, Evictions uint64
}

// Stats returns the cache's figures, which are exact when no other call is in flight.
func (c *Cache) Stats() CacheStats { return CacheStats(c.cache.Stats()) }

// Sweep drops the strings that have not been asked for since the last Sweep, and returns
// how many it dropped. So the first Sweep drops none. Call it on a timer, to give back the
// memory of strings that have gone out of use.
//
// It takes time for all the strings held, and may wait a moment for a call that is adding
// one. A string that is asked for during the Sweep may be dropped too.
func (c *Cache) Sweep() int { return c.cache.Sweep() }

// SetMaxBytes changes the bound, also while the cache is in use. If the bound differs from
// the old one, the cache forgets all its strings. SetMaxBytes panics if n is negative.
func (c *Cache) SetMaxBytes(n int64) {
	checkMaxBytes("SetMaxBytes", n)
	c.cache.SetMaxBytes(n)
}
