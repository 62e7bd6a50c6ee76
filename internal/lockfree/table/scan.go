package table

import (
	"errors"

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
	var one [1]entry
	for sh := range t.shards.From(shardBits(start)) {
		i := sh.Home(groupBits(start))
		for n := range sh.Len() {
			expectScan(sh, i, n)
			g := groupAt(sh, i)
			claimed := g.loadTags().claimed()
			j := claimed * int(uint8(start)) >> 8
			for range claimed {
				c := loadCell(&g.cells[j])
				for k, e := range c.entries(&one) {
					r := e.record()
					// A frozen cell no longer sees writes, and a list was read before its
					// earlier entries were yielded. In both cases the key may have been
					// written since, even by the loop's own body, so look again.
					if r != nil && (c.frozen() || k > 0) {
						r = t.Find(t.Key(r))
					}
					if r != nil && !yield(r) {
						return
					}
				}
				if j++; j == claimed {
					j = 0
				}
			}
			i = sh.Next(i)
		}
	}
}

// entries yields each entry with its cell, and reads no record.
func (t *Table) entries(yield func(entry, *Record) bool) {
	var one [1]entry
	for sh := range t.shards.All() {
		for i := range sh.Len() {
			g := groupAt(sh, i)
			for j := range g.cells[:g.loadTags().claimed()] {
				for _, e := range loadCell(&g.cells[j]).entries(&one) {
					if !yield(e, &g.cells[j]) {
						return
					}
				}
			}
		}
	}
}

// Check tests the invariants of a table on which every call has returned.
func (t *Table) Check() error {
	if t.past.Load() != nil {
		return errors.New("an earlier table is still kept")
	}
	for e, cell := range t.entries {
		key := t.Key(e.keyed())
		if s := t.Seek(t.Identity.Hash(key), key); s.entry != e || s.cell != cell {
			return errors.New("a record is not in its key's cell, or not alone")
		}
		if e.hasTurn() {
			return errors.New("a spent turn is still in the table")
		}
	}
	return nil
}

// Shards is the number of shards.
func (t *Table) Shards() (n int) {
	for range t.shards.All() {
		n++
	}
	return n
}
