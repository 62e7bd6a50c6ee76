package hashing

import (
	"math/bits"

	"github.com/tandem/tandem/internal/fast"
)

// BlockSize is the most strings in a [Block].
const BlockSize = 64

// Block is what [Seed.Text] says about several strings.
type Block struct {
	Hashes  [BlockSize]uint64
	Digests [BlockSize]Digest
	// Long has a bit for each string that has no digest.
	Long uint64
}

// Block hashes 1 to BlockSize strings.
func (s *Seed) Block(b *Block, texts []string) {
	texts = texts[:min(len(texts), BlockSize)]
	if !fast.Kernels {
		b.Long = 0
		for i, text := range texts {
			if b.Hashes[i], b.Digests[i] = s.Text(text); !IsShort(len(text)) {
				b.Long |= 1 << i
			}
		}
		return
	}
	b.Long = bits.Reverse64(^hashShort(s, b, texts)) >> (BlockSize - len(texts))
	for long := b.Long; long != 0; long &= long - 1 {
		i := bits.TrailingZeros64(long)
		b.Hashes[i] = s.long(texts[i])
	}
}

// Windows returns the table that says where a digest's bytes come from.
func Windows() *[32][4]int8 { return &windows }
