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
// meets favours none, and leaves no empty stretch for the next loop to cross. It strides
// through each shard, so that the keys which a long eviction leaves are spread evenly. Taken
// in order, they would all have their homes at one end of the shrunk shard.
func (t *Table) Scan(yield func(Record) bool) {
	start := atom.Random()
	var one [1]item
	for sh := range t.shards.From(shardBits(start)) {
		i, stride := sh.Home(groupBits(start)), uint32(0)
		for n := range sh.Len() {
			expectScan(sh, i, n, stride)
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
			if n == 0 { // Many loops stop in the first group, and need no stride.
				stride = strideFor(sh.Len())
			}
			i = advance(sh, i, stride)
		}
	}
}

// strideFor returns a step that visits each of n groups once, as any does that has no factor
// in common with n. Any run of such steps is spread evenly if the quotients in Euclid's
// algorithm are all small, as they are for the golden ratio. So the search starts there, and
// grows less strict as it goes.
func strideFor(n uint32) uint32 {
	const inverseGolden = 0x9e3779b9 // in 32 bits after the point
	stride := uint32(uint64(n) * inverseGolden >> 32)
	for tries := uint32(0); ; tries++ {
		gcd, quotient := euclid(n, stride)
		if gcd == 1 && quotient <= 4+tries/8 {
			return stride
		}
		stride = (stride + 1) % n
	}
}

// euclid returns the greatest common divisor, and the largest quotient on the way to it.
func euclid(a, b uint32) (gcd, quotient uint32) {
	for b != 0 {
		quotient = max(quotient, a/b)
		a, b = b, a%b
	}
	return a, quotient
}

// advance returns the group that lies a stride after i, wrapping round.
func advance(sh *shard, i, stride uint32) uint32 {
	i += stride
	if i >= sh.Len() {
		i -= sh.Len()
	}
	return i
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
