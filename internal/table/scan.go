package table

import (
	"fmt"

	"github.com/tandem/tandem/internal/atom"
)

// Scan yields the records, until yield returns false. A key has one cell in the
// shards that the scan began with, and each cell is read once: so no key comes
// twice, and a key that is there throughout comes once.
func (t *Table[K]) Scan(yield func(Record) bool) {
	var one [1]Record
	for sh := range t.shards.All() {
		for i := range sh.Len() {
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

// Block is the most keys that FindBlock takes.
const Block = 32

// FindBlock is Find for several keys, in stages whose cache misses overlap.
func (t *Table[K]) FindBlock(found *[Block]Record, keys []K) {
	var (
		hashes [Block]uint64
		groups [Block]*group
		words  [Block]tags
	)
	keys = keys[:min(len(keys), Block)]
	for i := range keys {
		h := t.Identity.Hash(keys[i])
		sh := t.shards.For(shardBits(h))
		hashes[i], groups[i] = h, sh.At(sh.Home(groupBits(h)))
	}
	for i := range keys {
		words[i] = groups[i].loadTags()
	}
	for i := range keys {
		found[i] = nil
		if m := words[i].match(tagOf(hashes[i])); m != 0 {
			if c := (content{atom.LoadPtr(groups[i].cell(m))}); c.isRecord() {
				found[i] = c.p
			}
		}
	}
	var stored [Block]K
	for i := range keys {
		if found[i] != nil {
			stored[i] = *t.Key(found[i])
		}
	}
	for i := range keys {
		if found[i] == nil || t.Identity.IsCustom() || stored[i] != keys[i] {
			found[i] = t.Seek(hashes[i], keys[i]).Record
		}
	}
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

// Bytes is the memory that the table takes, without its records.
func (t *Table[K]) Bytes() int64 { return t.shards.Bytes() }
