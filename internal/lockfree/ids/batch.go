package ids

import (
	"math/bits"

	"github.com/tandem/tandem/internal/base/hashing"
)

// Block is the most strings that a batch takes at once. One uint64 has a bit for each.
const Block = 64

// A bitset has a bit for some of the strings of a block.
type bitset = uint64

func lowest(set bitset) int { return bits.TrailingZeros64(set) & (Block - 1) }

// block carries what a batch learns about each string from one step to the next.
type block struct {
	words       [Block]hashing.Block //nolint:unused,nolintlint // Only the assembly uses them.
	ids, hashes [Block]uint32
	refs        [Block]ref
}

// LookupBlock stores in ids the id, or None, of each of 1 to Block strings.
func (t *Text) LookupBlock(ids []uint32, ss []string) {
	var b block
	missed, _ := t.probe(&b, ss)
	for ; missed != 0; missed &= missed - 1 {
		i := lowest(missed)
		b.ids[i], _ = t.Lookup(ss[i])
	}
	copy(ids, b.ids[:len(ss)])
}

// InsertBlock inserts 1 to Block strings in order, and stores their ids. It
// returns how many there was room for.
func (t *Text) InsertBlock(ids []uint32, ss []string) int {
	var b block
	missed, hashed := t.probe(&b, ss)
	if !hashed {
		missed = t.lookupEach(&b, ss, missed)
	}
	if missed != 0 && t.admitsAll(ss) {
		missed = t.addTogether(&b, ss, missed)
	}
	for ; missed != 0; missed &= missed - 1 {
		i := lowest(missed)
		if b.ids[i], _ = t.add(ss[i], b.hashes[i]); b.ids[i] == None {
			return copy(ids, b.ids[:i])
		}
	}
	return copy(ids, b.ids[:len(ss)])
}

// lookupEach looks in the index for the strings that the hot table missed. It returns
// those that are not there either, and stores their hashes.
func (t *Text) lookupEach(b *block, ss []string, missed bitset) (absent bitset) {
	for ; missed != 0; missed &= missed - 1 {
		i := lowest(missed)
		s := ss[i]
		b.ids[i], b.hashes[i] = t.Lookup(s)
		if b.ids[i] == None {
			absent |= 1 << i
		} else if isShort(s) {
			t.noteKnown(s, b.ids[i])
		}
	}
	return absent
}

// addTogether places the strings that were missed, and then numbers them in one burst. It
// stops at one that needs a chunk of its own, or that a limit refuses. It returns those
// that are left.
func (t *Text) addTogether(b *block, ss []string, missed bitset) bitset {
	t.prefetchForInserts(b, missed)
	var refs [Block]ref
	n := 0
	for left := missed; left != 0; left &= left - 1 {
		s := ss[lowest(left)]
		refs[n], _ = t.place(s, b.hashes[lowest(left)], func() reservation { return t.arena.reserveShared(unitsFor(s)) })
		if refs[n] == 0 {
			break
		}
		n++
	}

	var ids [Block]uint32
	n, added := t.numberAll(refs[:n], ids[:])
	for j, id := range ids[:n] {
		i := lowest(missed)
		b.ids[i] = id
		if added>>j&1 != 0 && t.isNotable(id) {
			t.noteNew(ss[i], id)
		}
		missed &= missed - 1
	}
	return missed
}

// admitsAll reports whether the limits are far enough off for all of ss. If so, the
// strings may be placed without a check each.
func (t *Text) admitsAll(ss []string) bool {
	if !t.limited() {
		return true
	}
	longest := 0
	for _, s := range ss {
		longest = max(longest, len(s))
	}
	if !t.farFromLimits(int64(longest)) {
		return false
	}
	t.expect(int64(longest))
	return true
}
