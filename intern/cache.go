package intern

import (
	"fmt"

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/lockfree/strcache"
)

// Cache returns a string equal to its argument, usually one that it has returned
// before. It never waits or fails, never holds more than maxBytes in all, and keeps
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
// It is safe for concurrent use. Make one with [NewCache]: the zero value panics. It
// must not be copied.
type Cache struct{ cache strcache.Cache }

// NewCache returns an empty cache, which takes memory as it fills. maxBytes bounds
// the strings and the tables that find them, as the allocator rounds both: allow
// about 20 bytes more than its length for each string, and 32 for the shortest.
//
// A cache of under about 450 bytes keeps nothing, though it takes about 250 itself.
// None grows past 128 GiB. NewCache panics if maxBytes is negative.
func NewCache(maxBytes int64) *Cache {
	if maxBytes < 0 {
		panic(fmt.Sprintf("intern: NewCache: maxBytes is %d, and must not be negative", maxBytes))
	}
	c := new(Cache)
	c.cache.Init(maxBytes)
	return c
}

// Intern returns the cache's copy of s, or else a new copy, so the result does not
// keep alive a larger string that s was cut from. It never waits, and allocates
// nothing if the cache has s.
func (c *Cache) Intern(s string) string { return c.cache.Intern(s) }

// InternBytes is [Cache.Intern] for bytes, which the caller may reuse afterwards. It
// never waits.
func (c *Cache) InternBytes(b []byte) string { return c.cache.Intern(hashing.View(b)) }
