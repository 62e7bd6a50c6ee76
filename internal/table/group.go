package table

import (
	"math/bits"
	"slices"
	"unsafe" // A cell's pointer carries marks in its low bits, and stays inside its object.

	"github.com/tandem/tandem/internal/atom"
)

const cells = 7

type group struct {
	_     atom.Align64
	tags  uint64
	cells [cells]unsafe.Pointer
}

func (g *group) loadTags() tags { return tags(atom.Load64(&g.tags)) }

// cell returns the cell of the first match.
func (g *group) cell(m matches) *unsafe.Pointer {
	return (*unsafe.Pointer)(unsafe.Add(unsafe.Pointer(&g.cells), uintptr(bits.TrailingZeros64(uint64(m))>>3)*unsafe.Sizeof(g.cells[0])))
}

// tags is a byte for each cell, claimed from the lowest up. Zero is unclaimed.
type tags uint64

// matches has the top bit set in each matching byte. Only the first is exact.
type matches uint64

const (
	lowBits  = 0x0001010101010101
	highBits = 0x0080808080808080
	seal     = 1 << 63
)

func tagOf(h uint64) uint8 { return max(uint8(h), 1) }

func (t tags) match(tag uint8) matches {
	x := uint64(t) ^ lowBits*uint64(tag)
	return matches((x - lowBits) &^ x & highBits)
}

func (t tags) full() bool   { return uint8(t>>(8*(cells-1))) != 0 }
func (t tags) sealed() bool { return t&seal != 0 }
func (t tags) claimed() int { return (bits.Len64(uint64(t&^seal)) + 7) / 8 }

// with claims the first match.
func (t tags) with(m matches, tag uint8) tags { return t | tags(uint64(m&-m)>>7*uint64(tag)) }

// content is what a cell holds (invariant 2).
type content struct{ p unsafe.Pointer }

const (
	frozenMark = 1 << iota
	listMark
)

// list keeps its usual two records in the same allocation.
type list struct {
	records []Record
	room    [2]Record
}

// nothing stands for an empty cell once it is frozen, as nil cannot be marked.
var nothing = content{unsafe.Add(unsafe.Pointer(new(list)), listMark)}

func (c content) marks() uintptr { return uintptr(c.p) & (frozenMark | listMark) }
func (c content) frozen() bool   { return uintptr(c.p)&frozenMark != 0 }
func (c content) isRecord() bool { return c.p != nil && c.marks() == 0 }

func (c content) freeze() content {
	if c.p == nil {
		c = nothing
	}
	return content{unsafe.Add(c.p, frozenMark)}
}

// records lists the content, using one for a single record.
func (c content) records(one *[1]Record) []Record {
	if c.p == nil {
		return nil
	}
	p := unsafe.Add(c.p, -int(c.marks()))
	if c.marks()&listMark != 0 {
		return (*list)(p).records
	}
	one[0] = p
	return one[:]
}

// with returns the content less old, plus r. Either may be nil.
func (c content) with(old, r Record) content {
	var one [1]Record
	have := c.records(&one)
	if len(have) == 2 && old != nil && r == nil {
		return content{have[1-slices.Index(have, old)]}
	}
	l := new(list)
	l.records = slices.Grow(l.room[:0], len(have))
	for _, other := range have {
		if other != old {
			l.records = append(l.records, other)
		}
	}
	if r != nil {
		l.records = append(l.records, r)
	}
	if len(l.records) > len(l.room) {
		l.room = [2]Record{}
	}
	return content{unsafe.Add(unsafe.Pointer(l), listMark)}
}
