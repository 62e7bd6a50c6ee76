// Package hashing defines the hash and equality of keys held in memory. No hash
// from here leaves the process.
//
// Strings and integers take a multiply-and-fold hash after Wang Yi's wyhash,
// which unlike hash/maphash can share its loads with the comparison that
// follows. Each container draws its own random seed.
package hashing

import (
	"math/bits"
	"math/rand/v2"

	"github.com/tandem/tandem/internal/knobs"
)

// golden is 2^64 divided by the golden ratio: odd, with well-spread bits.
const golden = 0x9e3779b97f4a7c15

// Seed picks one function from the family.
type Seed struct {
	a, b uint64
	// spread is the last multiplier. Tests clear its low bits to cut the hash short.
	spread uint64
}

// NewSeed returns a random Seed.
func NewSeed() Seed {
	k := knobs.Get()
	s := Seed{a: rand.Uint64(), b: rand.Uint64(), spread: golden << (64 - k.HashBits)}
	if k.Seed != 0 {
		fixed := rand.NewPCG(k.Seed, golden)
		s.a, s.b = fixed.Uint64(), fixed.Uint64()
	}
	return s
}

func fold(x, y uint64) uint64 {
	hi, lo := bits.Mul64(x, y)
	return hi ^ lo
}

// finish mixes x into the high half, and that into the low, which a multiplication
// alone leaves patterned. The assembly needs only the high half.
func (s *Seed) finish(x uint64) uint64 {
	x *= s.spread
	return x ^ x>>32
}

// Word hashes an integer.
func (s *Seed) Word(v uint64) uint64 {
	return s.finish(fold(v^s.a, bits.RotateLeft64(v, 32)^s.b))
}
