package strcache

import (
	"fmt"
)

type Entry = entry

func (e *entry) Text() string { return e.text() }

// Find looks in a cache of one shard, which must have a table.
func (c *Cache) Find(s string) *Entry {
	return c.shardSet().tables[0].Load().find(c.shardSet().seed.String(s), s)
}

// ClaimAll stands for holders that have stopped.
func (c *Cache) ClaimAll() {
	for i := range c.shardSet().shards {
		c.shardSet().shards[i].claim = 1
	}
}

// Audit checks invariants 3 and 4 of a cache at rest.
func (c *Cache) Audit() error {
	for i := range c.shardSet().shards {
		s, t := &c.shardSet().shards[i], c.shardSet().tables[i].Load()
		if t == nil {
			continue
		}
		count, bytes := 0, 0
		for cell := range len(t.sets) * ways {
			set, way := &t.sets[cell/ways], cell%ways
			var tag uint8
			if e := set.entry(way); e != nil {
				h := c.shardSet().seed.String(e.text())
				count, bytes, tag = count+1, bytes+e.size(), tagOf(h)
				if t.find(h, e.text()) != e {
					return fmt.Errorf("%q is not found in its own cell", e.text())
				}
			}
			if got := uint8(set.meta>>(8*way)) & 0x7f; got != tag {
				return fmt.Errorf("cell %d has tag %d, want %d", cell, got, tag)
			}
		}
		if s.count != count || s.entryBytes != bytes || s.tableBytes != tableSize(len(t.sets)) || s.free() < 0 {
			return fmt.Errorf("shard %+v has %d sets, and %d entries of %d bytes", s, len(t.sets), count, bytes)
		}
	}
	return nil
}
