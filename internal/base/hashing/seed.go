// Package hashing defines the hash and equality of keys held in memory. No hash
// from here leaves the process.
//
// Strings and integers take a multiply-and-fold hash after Wang Yi's wyhash,
// which unlike hash/maphash can share its loads with the comparison that
// follows. Each container draws its own random seed.
//
// The files, from the outside in:
//
//	identity.go   Identity: what a container asks to hash and compare its keys
//	shape.go      Class and Shape: which bytes of a type == looks at
//	composite.go  keys that hold strings, floats or interfaces, taken part by part
//	text.go       strings, by a method for each range of lengths
//	packed.go     short keys as three words, for the interners
//	seed.go       the mixing that all of them share
package hashing

import (
	"math/bits"
	"math/rand/v2"
	"unsafe" // Offsets alone.

	"github.com/tandem/tandem/internal/base/knobs"
)

// golden is 2^64 divided by the golden ratio: odd, with well-spread bits.
const golden = 0x9e3779b97f4a7c15

// Seed picks one function from the family.
type Seed struct {
	// c is odd, so that multiplying by it loses no bit.
	a, b, c, d uint64
	// spread is the last multiplier. Tests clear its low bits to cut the hash short.
	spread uint64
}

// NewSeed returns a random Seed.
func NewSeed() Seed {
	k := knobs.Get()
	var source rand.PCG
	if k.Seed == 0 {
		source.Seed(rand.Uint64(), rand.Uint64())
	} else {
		source.Seed(k.Seed, golden)
	}
	return Seed{source.Uint64(), source.Uint64(), source.Uint64() | 1, source.Uint64(), golden << (64 - k.HashBits)}
}

// fold multiplies to 128 bits, and mixes the two halves.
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

// Block is 16 bytes of a key, as two words.
type Block struct{ A, B uint64 }

// Two hashes two words.
func (s *Seed) Two(b Block) uint64 { return s.finish(fold(b.A^s.a, b.B^s.b)) }

// Four hashes four words.
func (s *Seed) Four(front, back Block) uint64 {
	return s.finish(fold(front.A^s.a, front.B^s.b) ^ fold(back.A^s.c, back.B^s.d))
}

// Tag is a byte of h that is never zero, which a table can keep beside a key.
func Tag(h uint64) uint8 { return max(uint8(h), 1) }

// Tags is the Tag for each low byte of a hash, repeated in every byte of a word.
// Looking that up takes fewer instructions than working it out.
var Tags = func() (all [256]uint64) {
	for h := range all {
		all[h] = 0x0101010101010101 * uint64(Tag(uint64(h)))
	}
	return all
}()

// The layout of a Seed, for assembly.
const (
	SeedAAt      = unsafe.Offsetof(Seed{}.a)
	SeedBAt      = unsafe.Offsetof(Seed{}.b)
	SeedCAt      = unsafe.Offsetof(Seed{}.c)
	SeedDAt      = unsafe.Offsetof(Seed{}.d)
	SeedSpreadAt = unsafe.Offsetof(Seed{}.spread)
)
