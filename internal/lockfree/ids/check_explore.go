//go:build tandem_explore

package ids

import (
	"fmt"

	"github.com/tandem/tandem/internal/base/atom"
)

// Check tests the invariants of an indexer in which every call has returned.
func (c *core) Check() error {
	placed := map[ref]bool{}
	for sh := range c.index.All() {
		if sh.Sealed() {
			return fmt.Errorf("a sealed shard has not been replaced")
		}
		for i := range sh.Len() {
			s := slot(atom.Load64(slotAt(sh, i)))
			if s == empty {
				continue
			}
			if c.arena.at(s.ref()) == unused {
				continue
			}
			found, _ := c.index.place(s.hash(), func(r ref) bool { return r == s.ref() }, func() ref { return 0 })
			if placed[s.ref()] || found == 0 {
				return fmt.Errorf("record %#x is in the index twice, or off its probe path", s.ref())
			}
			placed[s.ref()] = true
		}
	}
	var n uint32
	for ; c.log.at(n) != 0; n++ {
		r := c.log.at(n)
		if !placed[r] {
			return fmt.Errorf("the record of id %d is not in the index, or has two ids", n)
		}
		if stamp := stampOf(c.arena.at(r)); stamp != n {
			return fmt.Errorf("the record of id %d is stamped %d", n, stamp)
		}
		delete(placed, r)
	}
	if checkpoint := atom.Load32(&c.log.checkpoint); checkpoint > n {
		return fmt.Errorf("the checkpoint is %d, in a log of %d", checkpoint, n)
	}
	if err := c.checkCaches(n); err != nil {
		return err
	}
	if len(placed) > 0 && !c.limited() {
		return fmt.Errorf("%d records are in the index without an id", len(placed))
	}
	return nil
}

// checkCaches tests the hot table, the list and the arena's books, given the number of ids.
func (c *core) checkCaches(n uint32) error {
	for id := range n {
		key, length, ok := c.kind.pack(c.log.at(id))
		if table := c.table.Load(); ok && table != nil {
			if found, hit := table.Find(key, length); hit && found != id {
				return fmt.Errorf("the hot table gives id %d to the value of id %d", found, id)
			}
		}
	}
	if l := c.list.Load(); l.length > n || int(l.length) > l.values.Len() {
		return fmt.Errorf("the list has %d of %d values, in room for %d", l.length, n, l.values.Len())
	}
	if c.arena.kept != c.arena.bytes {
		return fmt.Errorf("%d bytes of chunks have been neither kept nor dropped", c.arena.bytes-c.arena.kept)
	}
	return nil
}

// Shards is the number of shards in the index.
func (c *core) Shards() (n int) {
	for range c.index.All() {
		n++
	}
	return n
}
