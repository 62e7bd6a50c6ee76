package ids

import (
	"math/bits"

	"github.com/tandem/tandem/internal/hashing"
)

// Block is the most strings that go through the stages together.
const Block = hashing.BlockSize

// LookupBlock stores in ids the id, or None, of each of 1 to Block strings.
func (t *Text) LookupBlock(ids []uint32, ss []string) {
	var b hashing.Block
	for missed := t.probe(&b, ss, ids); missed != 0; missed &= missed - 1 {
		i := bits.TrailingZeros64(missed)
		ids[i] = t.Lookup(ss[i])
	}
}

// InsertBlock inserts 1 to Block strings in order, and stores their ids. It
// returns how many there was room for.
func (t *Text) InsertBlock(ids []uint32, ss []string) int {
	var b hashing.Block
	missed := t.probe(&b, ss, ids)
	// Under a limit, a record placed ahead of its turn might never be numbered.
	if missed != 0 && !t.limited() {
		var refs [Block]ref
		var where [Block]uint8
		n := 0
		for ; missed != 0; missed &= missed - 1 {
			i := bits.TrailingZeros64(missed)
			if refs[n], where[n] = t.place(ss[i], narrow(b.Hashes[i])), uint8(i); refs[n] == 0 {
				break
			}
			n++
		}
		t.numberAll(refs[:n], where[:n], ids)
	}
	for ; missed != 0; missed &= missed - 1 {
		i := bits.TrailingZeros64(missed)
		if ids[i] = t.add(ss[i], narrow(b.Hashes[i])); ids[i] == None {
			return i
		}
	}
	return len(ss)
}
