package ids

import (
	"math/bits"

	"github.com/tandem/tandem/internal/base/fast"
	"github.com/tandem/tandem/internal/base/hashing"
)

// block carries what probe learns about each string from one stage to the next.
type block struct {
	digests [Block]hashing.Digest //nolint:unused,nolintlint // Only the assembly uses them.
	hashes  [Block]uint32
	refs    [Block]ref
}

// probe finds the ids of a block of strings in stages (hash, find the slots, compare the
// records), so that the cache misses of each stage overlap. It stores each id or None,
// and returns a bit for each None. A None does not prove that the string is absent: only
// the first record with the right hash is tried.
func (t *Text) probe(b *block, ss []string, ids []uint32) (missed uint64) {
	ids = ids[:len(ss)]
	compare := uint64(1)<<len(ss) - 1
	if fast.Kernels {
		compare = bits.Reverse64(^hashShorts(t, b, ss)) >> (Block - len(ss))
		t.hashEach(b, ss, compare)
		firstMatches(t, b, len(ss))
		missed = bits.Reverse64(shortIDs(t, b, ss, &ids[0])) >> (Block - len(ss))
	} else {
		t.hashEach(b, ss, compare)
		t.firstMatches(b, len(ss))
		missed = compare
	}
	for ; compare != 0; compare &= compare - 1 {
		i := bits.TrailingZeros64(compare)
		if ids[i] = None; t.text(b.refs[i]) == ss[i] {
			if ids[i] = stampOf(t.record(b.refs[i])); ids[i] != None {
				missed &^= 1 << i
			}
		}
	}
	return missed
}

func (t *Text) hashEach(b *block, ss []string, which uint64) {
	for ; which != 0; which &= which - 1 {
		i := bits.TrailingZeros64(which)
		h, _ := t.seed.Text(ss[i])
		b.hashes[i] = narrow(h)
	}
}

// firstMatches finds the first record with each of n hashes.
func (t *Text) firstMatches(b *block, n int) {
	t.touchSlots(b.hashes[:n])
	for i, h := range b.hashes[:n] {
		b.refs[i] = t.index.firstMatch(h)
	}
	t.touchRecords(b.refs[:n])
}
