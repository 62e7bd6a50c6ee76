//go:build tandem_explore

package strcache

import (
	"errors"
	"fmt"
)

// Check tests invariants 3 and 4 on a cache in which every call has returned.
func (c *Cache) Check() error {
	for i := range c.shardSet().shards {
		s := &c.shardSet().shards[i]
		seen, bytes := map[string]bool{}, 0
		for t, j := s.table.Load(), 0; t != nil && j < len(t.sets)*ways; j++ {
			set, way := &t.sets[j/ways], j%ways
			e := set.entry(way)
			if (e == nil) != (uint8(set.meta>>(8*way))&0x7f == 0) || e != nil && seen[e.text()] {
				return errors.New("a tag and its cell disagree, or a string has two cells")
			}
			if e != nil {
				seen[e.text()], bytes = true, bytes+e.size()
			}
		}
		if len(seen) != s.count || s.count != int(s.held) || bytes != s.entryBytes || s.free() < 0 || s.claim != 0 {
			return fmt.Errorf("%d entries of %d bytes, but the shard is %+v", len(seen), bytes, s)
		}
	}
	return nil
}

// Shards is the number of shards.
func (c *Cache) Shards() int { return len(c.shardSet().shards) }
