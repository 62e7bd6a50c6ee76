package pool

import (
	"math/bits"
	"unsafe" // A slot holds a node, or in a leaf a record.

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/knobs"
	"github.com/tandem/tandem/internal/lockfree/table"
)

// tree is a radix tree of the places from 0 up to size. Only the parts that hold a
// record exist, and each node knows which of its slots are full, so a free place is
// found in one descent however few are left.
//
// Anybody may call get and scan. The other methods need the pool's lock. A node is
// unlinked only when it is empty, and is never used again, so a reader that is still
// in it sees what was true then.
type tree struct {
	root *node
	size uint64
	// Each level takes this many bits of a place.
	bits   uint
	levels int
}

type node struct {
	slots [64]unsafe.Pointer
	// used has a bit for each slot that is not nil, and full for each slot with no free
	// place in or below it.
	used, full uint64
}

func (t *tree) init(size uint64) {
	t.root, t.size, t.bits = new(node), size, uint(knobs.Get().PoolBits)
	t.levels = max(1, (bits.Len64(size-1)+int(t.bits)-1)/int(t.bits))
}

// shift is how many bits of a place lie below a level. The leaves are level 1.
func (t *tree) shift(level int) uint { return uint(level-1) * t.bits & 63 }

func (t *tree) slot(place uint64, level int) uint64 {
	return place >> t.shift(level) & (1<<(t.bits&63) - 1) & 63
}

// every has a bit for each slot of a node.
func (t *tree) every() uint64 { return 1<<(1<<t.bits) - 1 }

func (t *tree) get(place uint64) table.Record {
	p := unsafe.Pointer(t.root)
	for level := t.levels; level > 0 && p != nil; level-- {
		p = atom.LoadPtr(&(*node)(p).slots[t.slot(place, level)])
	}
	return p
}

// nextFree returns the first free place at or after from, wrapping round to 0. The tree
// must not be full.
func (t *tree) nextFree(from uint64) uint64 {
	if place, ok := t.freeIn(t.root, t.levels, from); ok && place < t.size {
		return place
	}
	place, _ := t.freeIn(t.root, t.levels, 0)
	return place
}

// freeIn returns the first free place under n that is at or after from, if there is one.
// from must itself be a place under n.
func (t *tree) freeIn(n *node, level int, from uint64) (uint64, bool) {
	if n == nil {
		return from, true
	}
	first := t.slot(from, level)
	// Try each slot that is not full, starting with from's own. Only that one can fail,
	// since its free places may all lie before from.
	for roomy := (t.every() &^ n.full) >> first << first; roomy != 0; roomy &= roomy - 1 {
		i, start := uint64(bits.TrailingZeros64(roomy)), from
		if i != first {
			start = (from>>t.shift(level) + i - first) << t.shift(level)
		}
		if level == 1 {
			return start, true
		}
		if place, ok := t.freeIn((*node)(n.slots[i]), level-1, start); ok {
			return place, true
		}
	}
	return 0, false
}

func (t *tree) put(place uint64, r table.Record) { t.putIn(t.root, t.levels, place, r) }

// putIn reports whether n has become full.
func (t *tree) putIn(n *node, level int, place uint64, r table.Record) bool {
	i := t.slot(place, level)
	if n.slots[i] == nil {
		next := r
		if level > 1 {
			next = unsafe.Pointer(new(node))
		}
		atom.StorePtr(&n.slots[i], next)
		n.used |= 1 << i
	}
	if level == 1 || t.putIn((*node)(n.slots[i]), level-1, place, r) {
		n.full |= 1 << i
	}
	return n.full == t.every()
}

// remove frees a place, which may be free already. It spares the empty nodes that hold cursor, which the next
// new id would only have to make again.
func (t *tree) remove(place, cursor uint64) { t.removeFrom(t.root, t.levels, place, cursor) }

// removeFrom reports whether n has become empty.
func (t *tree) removeFrom(n *node, level int, place, cursor uint64) bool {
	if n == nil {
		return true
	}
	i := t.slot(place, level)
	if n.full&(1<<i) != 0 { // a needless write would take the line from other cores
		n.full &^= 1 << i
	}
	if level == 1 || t.removeFrom((*node)(n.slots[i]), level-1, place, cursor) && (place^cursor)>>t.shift(level) != 0 {
		atom.StorePtr(&n.slots[i], nil)
		n.used &^= 1 << i
	}
	return n.used == 0
}

func (t *tree) scan(yield func(table.Record) bool) { t.scanIn(t.root, t.levels, yield) }

func (t *tree) scanIn(n *node, level int, yield func(table.Record) bool) bool {
	for i := range 1 << t.bits {
		switch p := atom.LoadPtr(&n.slots[i]); {
		case p == nil:
		case level == 1 && !yield(p), level > 1 && !t.scanIn((*node)(p), level-1, yield):
			return false
		}
	}
	return true
}
