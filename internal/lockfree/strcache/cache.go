// Package strcache is the bounded, forgetful set of strings under intern.Cache.
//
// The hash picks a shard, which has an equal share of the bytes and a table that is
// sized to the strings that it holds. A string lives in either of two sets:
//
//	| 7 tags, 14 marks | cell 0 | cell 1 | ... | cell 6 |
//
// A cell has a tag, which is 7 bits of its string's hash, and two marks. A hit sets both.
// The eviction clock clears the use mark, and a sweep clears the sweep mark.
//
// Invariants:
//
//  1. An entry never changes, and a reader compares all its text. So a stale tag,
//     cell or table can cost a miss, but cannot give a wrong string.
//  2. Only the holder of a shard's claim changes its tags, cells, table or counts,
//     or clears a mark. Whoever finds the claim taken returns a copy, and so never
//     waits. Anybody may set a mark or write to the filter: both are only hints.
//  3. Between the holder's steps, a cell has an entry exactly if its tag is not
//     zero, and no string has two cells in a table.
//  4. A shard's entries and tables, as the allocator rounds them, fit in its share.
//     Room is made first, and a resize needs it for both tables at once.
//  5. A string displaces another only if it has missed before, and lately. Each
//     table has a filter of fingerprints, which remembers those misses.
//  6. A new bound installs a whole new set of shards. A call that still has the old set
//     finishes there, and what it adds is collected with that set.
//
// Rejected: writes by CAS alone, with no claim. They would buy little, since a cache
// may simply decline a string when the claim is taken. And a resize would have to
// freeze cells to keep the count of bytes exact.
package strcache

import (
	"strings"
	"unsafe" // Sizeof alone, to charge for the cache's own parts.

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/hashing"
)

const (
	// minShare holds four of the longest entries. Smaller shards would also fill
	// less evenly.
	minShare = 256 << 10
	// maxShare keeps a shard's sums within 32 bits.
	maxShare = 1 << 29
	// maxShards is as many as one byte of the hash can tell apart.
	maxShards = 256
)

// Cache must be set up by [Cache.Init].
type Cache struct {
	current atom.Pointer[shardSet]
	// upkeep lets one of Stats, Sweep and SetMaxBytes run at a time, and guards earlier.
	upkeep atom.Mutex
	// earlier is the counts of the sets that have been replaced.
	earlier struct{ misses, evictions uint64 }
}

// shardSet is the cache under one bound.
type shardSet struct {
	seed hashing.Seed
	// tables has each shard's table. The pointers are kept out of shards so that a hit
	// does not read a cache line that every admission writes.
	tables   []atom.Pointer[table]
	shards   []shard
	longest  int
	maxBytes int64
}

// Init gives the cache its bound, which must not be negative.
func (c *Cache) Init(maxBytes int64) {
	learnSizes()
	c.current.Store(newShardSet(maxBytes))
}

func newShardSet(maxBytes int64) *shardSet {
	n := 1
	for n < maxShards && maxBytes/int64(2*n) >= minShare {
		n *= 2
	}
	c := &shardSet{seed: hashing.NewSeed(), longest: int(min(maxBytes/4, maxText)), maxBytes: maxBytes}
	c.tables, c.shards = make([]atom.Pointer[table], n), make([]shard, n)
	// The shards can fill their shares to the byte, so a little is kept back for whatever the
	// allocator adds that the count does not know of.
	margin := maxBytes / 256
	share := int(min((maxBytes-margin-c.fixedBytes())/int64(n), maxShare))
	for i := range c.shards {
		c.shards[i].table, c.shards[i].share = &c.tables[i], share
	}
	return c
}

// fixedBytes is the memory that the cache takes while it is empty.
func (c *shardSet) fixedBytes() int64 {
	n := len(c.shards)
	return int64(rounded(int(unsafe.Sizeof(Cache{}))) + rounded(int(unsafe.Sizeof(*c))) +
		rounded(n*int(unsafe.Sizeof(c.tables[0]))+mallocHeader) +
		rounded(n*int(unsafe.Sizeof(c.shards[0]))+mallocHeader))
}

func (c *Cache) shardSet() *shardSet {
	set := c.current.Load()
	if set == nil {
		panic("intern: a Cache must be made by NewCache")
	}
	return set
}

// Intern returns a string equal to s that shares no memory with the caller's own.
// It is wait-free.
func (c *Cache) Intern(s string) string {
	set := c.shardSet()
	if s == "" {
		return ""
	}
	if len(s) > set.longest {
		atom.Add64(&set.shards[len(s)&(len(set.shards)-1)].misses, 1)
		return strings.Clone(s)
	}
	h := set.seed.String(s)
	i := int(h>>8) & (len(set.tables) - 1)
	t := set.tables[i].Load()
	if t != nil {
		// Most hits are the first match in the home set, and take no further call.
		home := t.home(h)
		meta := atom.Load64(&home.meta)
		if m := match(meta, tagOf(h)); m != 0 {
			if e := home.entry(first(m)); e != nil && e.text() == s {
				home.mark(meta, first(m))
				return e.text()
			}
		}
		if e := t.find(h, s); e != nil {
			return e.text()
		}
	}
	return set.shards[i].offer(&set.seed, t, h, s).text()
}
