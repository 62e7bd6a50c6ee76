package table

import (
	"unsafe" // A cell is passed on as it was read.

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/hashing"
)

// Find returns the record with a key, or nil. It is wait-free.
//
// The fewer instructions a lookup takes, the more lookups the processor can have waiting
// for memory at once. So each common class of key has its own code here, which calls
// nothing and compares the same words that it loaded for the hash. That code handles only
// a plain cell in the home group, and leaves the rest to findFurther.
func (t *Table) Find(key Key) Record {
	var h uint64
	var tags tags
	var m matches
	var r Record
	switch id := &t.Identity; id.Class {
	case hashing.Text:
		switch text := hashing.TextAt(key); {
		case hashing.Is8To16(text):
			ends := hashing.Read8To16(text)
			h = id.Seed.Text8To16(ends, len(text))
			g := t.home(h)
			if tags, m = g.match(h); m != 0 {
				if r = atom.LoadPtr(g.cell(m)); isPlain(r) {
					if stored := hashing.TextAt(t.Key(r)); len(stored) == len(text) && hashing.Read8To16(stored) == ends {
						return r
					}
				}
			}
		case hashing.Is1To7(text):
			word := hashing.Read1To7(text)
			h = id.Seed.Text1To7(word, len(text))
			g := t.home(h)
			if tags, m = g.match(h); m != 0 {
				if r = atom.LoadPtr(g.cell(m)); isPlain(r) {
					if stored := hashing.TextAt(t.Key(r)); len(stored) == len(text) && hashing.Read1To7(stored) == word {
						return r
					}
				}
			}
		case hashing.Is17To48(text):
			h = id.Seed.Four(id.Seed.Blend(hashing.First16(text), hashing.Last16(text), len(text)), hashing.Middle16(text))
			g := t.home(h)
			if tags, m = g.match(h); m != 0 {
				if r = atom.LoadPtr(g.cell(m)); isPlain(r) {
					if stored := hashing.TextAt(t.Key(r)); len(stored) == len(text) && hashing.First16(stored) == hashing.First16(text) &&
						hashing.Middle16(stored) == hashing.Middle16(text) && hashing.Last16(stored) == hashing.Last16(text) {
						return r
					}
				}
			}
		default:
			return t.findOther(id.Seed.Long(text), key)
		}
	case hashing.WholeWord:
		word := hashing.WordAt(key)
		h = id.Seed.Word(word)
		g := t.home(h)
		if tags, m = g.match(h); m != 0 {
			if r = atom.LoadPtr(g.cell(m)); isPlain(r) && hashing.WordAt(t.Key(r)) == word {
				return r
			}
		}
	case hashing.TwoWords:
		words := id.Shape.Words(key)
		h = id.Seed.Two(words)
		g := t.home(h)
		if tags, m = g.match(h); m != 0 {
			if r = atom.LoadPtr(g.cell(m)); isPlain(r) && id.Shape.Words(t.Key(r)) == words {
				return r
			}
		}
	case hashing.OneWord:
		word := id.Shape.Word(key)
		h = id.Seed.Word(word)
		g := t.home(h)
		if tags, m = g.match(h); m != 0 {
			if r = atom.LoadPtr(g.cell(m)); isPlain(r) && id.Shape.Word(t.Key(r)) == word {
				return r
			}
		}
	case hashing.FourWords:
		front, back := id.Shape.Front(key), id.Shape.Back(key)
		h = id.Seed.Four(front, back)
		g := t.home(h)
		if tags, m = g.match(h); m != 0 {
			if r = atom.LoadPtr(g.cell(m)); isPlain(r) && id.Shape.Front(t.Key(r)) == front && id.Shape.Back(t.Key(r)) == back {
				return r
			}
		}
	case hashing.PartWord:
		word := id.Shape.Bytes(key)
		h = id.Seed.Word(word)
		g := t.home(h)
		if tags, m = g.match(h); m != 0 {
			if r = atom.LoadPtr(g.cell(m)); isPlain(r) && id.Shape.Bytes(t.Key(r)) == word {
				return r
			}
		}
	default:
		return t.findOther(id.Hash(key), key)
	}
	if isBare(r) && (m != 0 || !tags.full()) {
		return nil
	}
	return t.findFurther(h, key, r)
}

// findFurther goes on from a cell that is not bare, or else from a full home group.
func (t *Table) findFurther(h uint64, key Key, cell unsafe.Pointer) Record {
	if cell != nil {
		return t.search(content{cell}, key).record()
	}
	return t.Seek(h, key).entry.record()
}

// findOther is Find for a key that takes a call to hash or compare.
func (t *Table) findOther(h uint64, key Key) Record {
	g := t.home(h)
	tags, m := g.match(h)
	var r Record
	if m != 0 {
		if r = atom.LoadPtr(g.cell(m)); isPlain(r) && t.Identity.Equal(t.Key(r), key) {
			return r
		}
	}
	if isBare(r) && (m != 0 || !tags.full()) {
		return nil
	}
	return t.findFurther(h, key, r)
}
