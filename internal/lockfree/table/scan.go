package table

import (
	"unsafe" // A cell is a bare pointer.

	"github.com/tandem/tandem/internal/base/atom"
)

// Scan yields the records, until yield returns false. A key has one cell in the
// shards that the scan began with, and each cell is read once: so no key comes
// twice, and a key that is there throughout comes once.
//
// It starts at a random place, so that a loop which evicts the first key that it
// meets favours none, and leaves no empty stretch for the next loop to cross.
func (t *Table) Scan(yield func(Record) bool) {
	start := atom.Random()
	var one [1]item
	for sh := range t.shards.From(shardBits(start)) {
		i := sh.Home(groupBits(start))
		for n := range sh.Len() {
			expectScan(sh, i, n)
			g := groupAt(sh, i)
			claimed := g.loadTags().claimed()
			j := claimed * int(uint8(start)) >> 8
			for range claimed {
				c := loadCell(&g.cells[j])
				for k, it := range c.items(&one) {
					r := it.record()
					// A frozen cell no longer sees writes, and a list was read before its
					// earlier entries were yielded. In both cases the key may have been
					// written since, even by the loop's own body, so look again.
					if r != nil && (c.isFrozen() || k > 0) {
						r = t.Find(t.Key(r))
					}
					if r != nil && !yield(r) {
						return
					}
				}
				j++
				if j == claimed {
					j = 0
				}
			}
			i = sh.Next(i)
		}
	}
}

// items yields each item with its cell, and reads no record.
func (t *Table) items(yield func(item, *unsafe.Pointer) bool) {
	var one [1]item
	for sh := range t.shards.All() {
		for i := range sh.Len() {
			g := groupAt(sh, i)
			for j := range g.cells[:g.loadTags().claimed()] {
				for _, it := range loadCell(&g.cells[j]).items(&one) {
					if !yield(it, &g.cells[j]) {
						return
					}
				}
			}
		}
	}
}
