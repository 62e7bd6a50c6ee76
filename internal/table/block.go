package table

import (
	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/fast"
	"github.com/tandem/tandem/internal/hashing"
)

// Block is the most keys that FindBlock takes.
const Block = 64

// FindBlock is Find for several keys, in stages whose cache misses overlap.
func (t *Table[K]) FindBlock(found *[Block]Record, keys []K) {
	var (
		hashes [Block]uint64
		groups [Block]*group
		lines  [Block]uintptr
	)
	keys = keys[:min(len(keys), Block)]
	for i := range keys {
		h := t.Identity.Hash(keys[i])
		sh := t.shards.For(shardBits(h))
		hashes[i], groups[i] = h, sh.At(sh.Home(groupBits(h)))
		lines[i] = fast.Address(groups[i])
	}
	fast.Prefetch(lines[:len(keys)])
	for i := range keys {
		found[i] = nil
		if m := groups[i].loadTags().match(tagOf(hashes[i])); m != 0 {
			if c := (content{atom.LoadPtr(groups[i].cell(m))}); c.marks() == 0 {
				found[i] = c.p
			}
		}
	}
	t.warm(found[:len(keys)])
	for i := range keys {
		if found[i] == nil || t.Identity.IsCustom() || *t.Key(found[i]) != keys[i] {
			found[i] = t.Seek(hashes[i], keys[i]).Record
		}
	}
}

// warm fetches at most Block records, which may be nil, and then their keys' text.
func (t *Table[K]) warm(records []Record) {
	var lines [Block]uintptr
	for i, r := range records {
		lines[i] = uintptr(r)
	}
	fast.Prefetch(lines[:len(records)])
	if !t.Identity.IsText() {
		return
	}
	for i, r := range records {
		if r != nil {
			lines[i] = hashing.TextAddress(t.Key(r))
		}
	}
	fast.Prefetch(lines[:len(records)])
}
