package ids

import (
	"math/bits"

	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/fast"
	"github.com/tandem/tandem/internal/hashing"
)

// probe finds the ids of a block of strings in stages, so that the cache misses
// of each stage overlap. It stores each id or None, and returns a bit for each
// None. None settles nothing: only the first record with the right hash is tried.
func (t *Text) probe(b *hashing.Block, ss []string, ids []uint32) (missed uint64) {
	var refs [Block]ref
	t.seed.Block(b, ss)
	compare := uint64(1)<<len(ss) - 1
	if fast.Kernels {
		firstMatches(t.index.Directory(), b, refs[:len(ss)])
		// The list of chunks is read after the refs, and so holds them all.
		missed = bits.Reverse64(shortIDs(&(*t.arena.chunks.list.Load())[0], hashing.Windows(), b, &refs, ss, &ids[0])) >> (Block - len(ss))
		compare = b.Long
	} else {
		t.stage(b, refs[:len(ss)])
		missed = compare
	}
	for ; compare != 0; compare &= compare - 1 {
		i := bits.TrailingZeros64(compare)
		if ids[i] = None; t.text(refs[i]) == ss[i] {
			if ids[i] = stampOf(t.record(refs[i])); ids[i] != None {
				missed &^= 1 << i
			}
		}
	}
	return missed
}

// stage is firstMatches in Go. With no prefetch instruction, it warms the cache
// with tight loops of loads whose results it does not need.
func (t *Text) stage(b *hashing.Block, refs []ref) {
	if !atom.Exploring {
		for i := range refs {
			h := narrow(b.Hashes[i])
			sh := t.index.For(h)
			atom.Load64(sh.At(sh.Home(h)))
		}
	}
	for i := range refs {
		refs[i] = t.index.firstMatch(narrow(b.Hashes[i]))
	}
	if !atom.Exploring {
		for _, r := range refs {
			stampOf(t.record(r))
		}
	}
}
