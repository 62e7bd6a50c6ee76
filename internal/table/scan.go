package table

import (
	"fmt"

	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/fast"
)

// Scan yields the records, until yield returns false. A key has one cell in the
// shards that the scan began with, and each cell is read once: so no key comes
// twice, and a key that is there throughout comes once.
func (t *Table[K]) Scan(yield func(Record) bool) {
	var one [1]Record
	for sh := range t.shards.All() {
		for i := range sh.Len() {
			if i%ahead == 0 && !atom.Exploring {
				warmRecords(sh, i)
			}
			g := sh.At(i)
			for j := range g.cells[:g.loadTags().claimed()] {
				c := content{atom.LoadPtr(&g.cells[j])}
				for k, r := range c.records(&one) {
					// The record may be out of date, even by the loop's own doing.
					if c.frozen() || k > 0 {
						r = t.Find(*t.Key(r))
					}
					if r != nil && !yield(r) {
						return
					}
				}
			}
		}
	}
}

// warmRecords fetches the records of the next few groups.
func warmRecords(sh *shard, from uint32) {
	var lines [ahead * cells]uintptr
	n := 0
	for i := from; i < min(from+ahead, sh.Len()); i++ {
		g := sh.At(i)
		for j := range g.cells[:g.loadTags().claimed()] {
			lines[n] = uintptr(atom.LoadPtr(&g.cells[j]))
			n++
		}
	}
	fast.Prefetch(lines[:n])
}

// Check tests invariant 1 on a table that nobody is writing.
func (t *Table[K]) Check() error {
	var one [1]Record
	for sh := range t.shards.All() {
		for i := range sh.Len() {
			g := sh.At(i)
			for j := range g.cells {
				for _, r := range (content{atom.LoadPtr(&g.cells[j])}).records(&one) {
					key := *t.Key(r)
					if s := t.Seek(t.Identity.Hash(key), key); s.Record != r || s.cell != &g.cells[j] {
						return fmt.Errorf("a record of key %v is not in that key's cell, or not alone", key)
					}
				}
			}
		}
	}
	return nil
}
