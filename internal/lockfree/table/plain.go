package table

// This file is the fast path of a write to a key that is there: one that has a plain cell
// in its home group, as most keys do. It does what Seek and Swap would, in fewer steps.

import (
	"unsafe" // A plain cell is the record itself.

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/hashing"
)

// Plain is a key's hash and, if the fast path applies, its plain cell as it was at one instant.
type Plain struct {
	Hash uint64
	// Record is nil if the caller must take the general path.
	Record Record
	cell   *unsafe.Pointer
}

// FindPlain hashes a key that is about to be written, and looks for its plain cell. It finds
// none in a table with a user's Hasher, whose locks need a queue (invariant 8).
func (t *Table) FindPlain(key Key) Plain {
	var h uint64
	class := t.Identity.Class
	if class == hashing.WholeWord {
		h = t.Identity.Seed.Word(hashing.WordAt(key))
	} else {
		h = t.Identity.Hash(key)
	}
	g := t.home(h)
	expectWrite(g)
	_, m := g.match(h)
	if m == 0 || class == hashing.UserHashed {
		return Plain{Hash: h}
	}
	cell := g.cell(m)
	r := atom.LoadPtr(cell)
	switch {
	case !isPlain(r):
		r = nil
	case class == hashing.WholeWord:
		if hashing.WordAt(t.Key(r)) != hashing.WordAt(key) {
			r = nil
		}
	case !t.Identity.Equal(t.Key(r), key):
		r = nil
	}
	return Plain{h, r, cell}
}

// Swap tries to put r, a record with the same key, in the place of p.Record.
func (p Plain) Swap(r Record) bool {
	if !atom.CASPtr(p.cell, p.Record, r) {
		return false
	}
	checkEntry(writeStep, content{p.Record}, unlockedEntry(p.Record), unlockedEntry(r))
	return true
}
