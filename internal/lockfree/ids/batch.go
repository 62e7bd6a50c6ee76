package ids

import (
	"math/bits"
)

// Block is the most strings that [Text.probe] takes at once. One uint64 has a bit for
// each.
const Block = 64

// LookupBlock stores in ids the id, or None, of each of 1 to Block strings.
func (t *Text) LookupBlock(ids []uint32, ss []string) {
	var b block
	for missed := t.probe(&b, ss, ids); missed != 0; missed &= missed - 1 {
		i := bits.TrailingZeros64(missed)
		ids[i], _ = t.lookup(ss[i])
	}
}

// InsertBlock inserts 1 to Block strings in order, and stores their ids. It
// returns how many there was room for.
func (t *Text) InsertBlock(ids []uint32, ss []string) int {
	var b block
	missed := t.probe(&b, ss, ids)
	// Place all the new strings, and then number them in one burst. Near a limit, some of
	// those records might never be numbered, so there the loop at the end adds the
	// strings one at a time instead.
	if missed != 0 && t.roomyFor(ss) {
		t.prepareAll(&b, missed)
		var refs [Block]ref
		var where [Block]uint8
		n := 0
		for left := missed; left != 0; left &= left - 1 {
			i := bits.TrailingZeros64(left)
			if refs[n], _ = t.place(ss[i], b.hashes[i], true); refs[n] == 0 {
				break
			}
			where[n] = uint8(i)
			n++
		}
		for range t.numberAll(refs[:n], where[:n], ids) {
			missed &= missed - 1
		}
	}
	for ; missed != 0; missed &= missed - 1 {
		i := bits.TrailingZeros64(missed)
		if ids[i], _ = t.add(ss[i], b.hashes[i]); ids[i] == None {
			return i
		}
	}
	return len(ss)
}

// roomyFor reports whether the limits are far enough off for all of ss. If so, the
// strings count as admitted, and may be placed without a check each.
func (t *Text) roomyFor(ss []string) bool {
	if !t.limited() {
		return true
	}
	longest := 0
	for _, s := range ss {
		longest = max(longest, len(s))
	}
	if !t.roomy(int64(longest)) {
		return false
	}
	t.expect(int64(longest))
	return true
}
