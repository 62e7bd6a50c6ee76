package hashing

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"unsafe" // Loads at computed offsets without bounds checks; all stay inside the string.
)

// This file hashes a string by the cheapest method for its length. Each range of lengths
// has a test, functions that read every byte by a few overlapping loads, and a hash of
// what they read. All are small enough to inline, so that a lookup calls nothing, and can
// compare the same words that it hashed.

var le = binary.LittleEndian

func load8(p unsafe.Pointer, at int) uint64 { return uint64(*(*byte)(unsafe.Add(p, at))) }

func load32(p unsafe.Pointer, at int) uint64 {
	return uint64(le.Uint32((*[4]byte)(unsafe.Add(p, at))[:]))
}

func load64(p unsafe.Pointer, at int) uint64 {
	return le.Uint64((*[8]byte)(unsafe.Add(p, at))[:])
}

// String hashes a string of any length.
func (s *Seed) String(text string) uint64 {
	switch {
	case Is8To16(text):
		return s.Text8To16(Read8To16(text), len(text))
	case Is1To7(text):
		return s.Text1To7(Read1To7(text), len(text))
	case Is17To48(text):
		return s.Four(s.Blend(First16(text), Last16(text), len(text)), Middle16(text))
	}
	return s.Long(text)
}

// Text1To16 hashes a string of 1 to 16 bytes as the interner's assembly does, which reads it by
// four loads of 4 bytes whatever its length. From 8 bytes up, it agrees with String.
func (s *Seed) Text1To16(text string) uint64 {
	const twice = 1<<32 + 1 // multiplying by this repeats 32 bits in both halves of a word
	p, n := unsafe.Pointer(unsafe.StringData(text)), len(text)
	switch {
	case n >= 8:
		return s.Text8To16(Read8To16(text), n)
	case n >= 4:
		return s.Text8To16(Block{load32(p, 0) * twice, load32(p, n-4) * twice}, n)
	}
	word := (uint64(n) | load8(p, 0)<<8 | load8(p, n>>1)<<16 | load8(p, n-1)<<24) * twice
	return s.Text8To16(Block{word, word}, n)
}

// Is1To7 reports whether a string has 1 to 7 bytes.
func Is1To7(text string) bool { return uint(len(text)-1) < 7 }

// Read1To7 is every byte of such a string. Two of the same length are equal if this is.
func Read1To7(text string) uint64 {
	p, n := unsafe.Pointer(unsafe.StringData(text)), len(text)
	if n < 4 {
		return uint64(*(*byte)(p)) | uint64(*(*byte)(unsafe.Add(p, n>>1)))<<8 | uint64(*(*byte)(unsafe.Add(p, n-1)))<<32
	}
	return uint64(le.Uint32((*[4]byte)(p)[:])) | uint64(le.Uint32((*[4]byte)(unsafe.Add(p, n-4))[:]))<<32
}

// Text1To7 hashes a string of n bytes, given what [Read1To7] returns for it.
func (s *Seed) Text1To7(word uint64, n int) uint64 {
	return s.finish(fold(word^s.a, bits.RotateLeft64(word, 32)^s.b) + uint64(n))
}

// Is8To16 reports whether a string has 8 to 16 bytes.
func Is8To16(text string) bool { return uint(len(text)-8) <= 16-8 }

// Read8To16 is the first 8 and the last 8 bytes of such a string.
func Read8To16(text string) Block {
	p := unsafe.Pointer(unsafe.StringData(text))
	return Block{le.Uint64((*[8]byte)(p)[:]), le.Uint64((*[8]byte)(unsafe.Add(p, len(text)-8))[:])}
}

// Text8To16 hashes a string of n bytes, given what [Read8To16] returns for it.
func (s *Seed) Text8To16(b Block, n int) uint64 { return s.finish(fold(b.A^s.a, b.B^s.b) + uint64(n)) }

// Is17To48 reports whether a string has 17 to 48 bytes, as UUIDs and most addresses do.
// [First16], [Middle16] and [Last16] cover such a string.
func Is17To48(text string) bool { return uint(len(text)-17) <= 48-17 }

// First16 is the first 16 bytes of a string that has at least as many.
func First16(text string) Block {
	b := (*[16]byte)(unsafe.Pointer(unsafe.StringData(text)))
	return Block{le.Uint64(b[:]), le.Uint64(b[8:])}
}

// Middle16 is the 16 bytes in the middle.
func Middle16(text string) Block {
	b := (*[16]byte)(unsafe.Add(unsafe.Pointer(unsafe.StringData(text)), len(text)>>1-8))
	return Block{le.Uint64(b[:]), le.Uint64(b[8:])}
}

// Last16 is the last 16 bytes.
func Last16(text string) Block {
	b := (*[16]byte)(unsafe.Add(unsafe.Pointer(unsafe.StringData(text)), len(text)-16))
	return Block{le.Uint64(b[:]), le.Uint64(b[8:])}
}

// Blend folds a string's first 16 bytes and its length into its last 16. [Seed.Four] of
// the result and the middle 16 is the hash of a string of 17 to 48 bytes.
func (s *Seed) Blend(first, last Block, n int) Block {
	return Block{last.A, last.B ^ fold(first.A^s.c, first.B^s.b)*uint64(n)}
}

// processSeed serves the hashes that hash/maphash makes. Each is then hashed again
// under the container's own seed.
var processSeed = maphash.MakeSeed()

// longest is the length above which the runtime's vector hash is the faster.
const longest = 256

// Empty is the hash of the empty string.
func (s *Seed) Empty() uint64 { return s.Word(0) }

// Long hashes a string that is empty or has more than 16 bytes.
func (s *Seed) Long(text string) uint64 {
	p, n := unsafe.Pointer(unsafe.StringData(text)), len(text)
	if n == 0 {
		return s.Empty()
	}
	if n > longest {
		return s.Word(maphash.String(processSeed, text))
	}
	// There are two chains, so that their multiplications overlap.
	x, y := s.b, s.d
	for i := 0; i < n-32; i += 32 {
		x = fold(load64(p, i)^s.a, load64(p, i+8)^x)
		y = fold(load64(p, i+16)^s.c, load64(p, i+24)^y)
	}
	last := max(n-32, 0)
	x = fold(load64(p, last)^s.a, load64(p, last+8)^x)
	y = fold(load64(p, n-16)^s.c, load64(p, n-8)^y)
	return s.finish(x ^ y + uint64(n))
}

// SameLong is == for a string of more than 16 bytes and any other. Its loop turns as often
// as that of [Seed.Long], so just after the hash the processor predicts it, which it does
// not do for the branches of the runtime's comparison.
func SameLong(text, other string) bool {
	p, q, n := unsafe.Pointer(unsafe.StringData(text)), unsafe.Pointer(unsafe.StringData(other)), len(text)
	if n != len(other) {
		return false
	}
	difference := difference16(p, q, max(n-32, 0)) | difference16(p, q, n-16)
	for i := 0; i < n-32; i += 32 {
		difference |= difference16(p, q, i) | difference16(p, q, i+16)
	}
	return difference == 0
}

// difference16 is zero if p and q have the same 16 bytes at an offset.
func difference16(p, q unsafe.Pointer, at int) uint64 {
	x, y := (*[16]byte)(unsafe.Add(p, at)), (*[16]byte)(unsafe.Add(q, at))
	return (le.Uint64(x[:]) ^ le.Uint64(y[:])) | (le.Uint64(x[8:]) ^ le.Uint64(y[8:]))
}

// View returns b as a string without copying it. The string is good only while b
// does not change.
func View(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
