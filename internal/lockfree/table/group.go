package table

import (
	"math/bits"
	"unsafe" // A cell is found by offset, without a bounds check.

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/hashing"
)

// cells is how many pointers fit in a cache line of 64 bytes, beside one word of tags.
const cells = 7

type group struct {
	_     atom.Align64
	tags  uint64
	cells [cells]unsafe.Pointer
}

func groupAt(sh *shard, i uint32) *group { return (*group)(sh.At(i, unsafe.Sizeof(group{}))) }

func (g *group) loadTags() tags { return tags(atom.Load64(&g.tags)) }

// cell returns the cell of the first match.
func (g *group) cell(m matches) *unsafe.Pointer {
	// The match for cell i is bit 8i+7. Less 7, that is the cell's offset in bytes where
	// a pointer has 8, and twice the offset where it has 4.
	return (*unsafe.Pointer)(unsafe.Add(unsafe.Pointer(g), unsafe.Offsetof(g.cells)+uintptr(bits.TrailingZeros64(uint64(m))-7)/(8/unsafe.Sizeof(g.cells[0]))))
}

// tags is a byte for each cell, claimed from the lowest up. Zero is unclaimed.
type tags uint64

// matches has the top bit set in each matching byte. Only the lowest match can be
// trusted, since the subtraction that finds it may borrow from the bytes above.
type matches uint64

const (
	lowBits  = 0x0001010101010101
	highBits = 0x0080808080808080
	seal     = 1 << 63
)

// match reads g's tags, and finds h's among them.
func (g *group) match(h uint64) (tags, matches) {
	t := atom.Load64(&g.tags)
	x := t ^ hashing.Tags[uint8(h)]
	return tags(t), matches((x - lowBits) &^ x & highBits)
}

func (t tags) match(tag uint8) matches {
	x := uint64(t) ^ lowBits*uint64(tag)
	return matches((x - lowBits) &^ x & highBits)
}

func (t tags) full() bool   { return uint8(t>>(8*(cells-1))) != 0 }
func (t tags) sealed() bool { return t&seal != 0 }
func (t tags) claimed() int { return (bits.Len64(uint64(t&^seal)) + 7) / 8 }

// with returns t with tag in the byte of the first match, which must be unclaimed.
func (t tags) with(m matches, tag uint8) tags { return t | tags(uint64(m&-m)>>7*uint64(tag)) }
