package hashing

import "unsafe" // Loads at computed offsets without bounds checks; all stay inside the string.

// MaxPacked is the most bytes that a [Packed] holds.
const MaxPacked = 24

// Packed is a whole key in three words. Two keys of one length are equal if their Packed
// forms are.
type Packed struct{ First, Middle, Last uint64 }

// Packed hashes a key by as few instructions as will do for a cache, where a collision
// costs only a miss. It does not agree with [Seed.String].
func (s *Seed) Packed(k Packed) uint64 { return fold(k.First^s.a, k.Last^s.b) + k.Middle*s.c>>32 }

// Pack packs a string of at most [MaxPacked] bytes, and reads nothing outside it. It is
// too large to inline, so the hottest callers have its three cases among their own.
//
// Rejected: reading every length without a branch. In Go that takes three times the
// instructions, and was slower even on words, where the branches are often mispredicted.
func Pack(text string) Packed {
	switch {
	case len(text) >= 8:
		return Pack8To24(text)
	case len(text) >= 4:
		return Pack4To7(text)
	case len(text) >= 1:
		return Pack1To3(text)
	}
	return Packed{}
}

// Pack8To24 is the first, middle and last 8 bytes of a string, which may overlap.
func Pack8To24(text string) Packed {
	p, n := unsafe.Pointer(unsafe.StringData(text)), len(text)
	return Packed{load64(p, 0), load64(p, n>>1-4), load64(p, n-8)}
}

// Pack4To7 is the first 4 and the last 4 bytes of a string.
func Pack4To7(text string) Packed {
	p := unsafe.Pointer(unsafe.StringData(text))
	return Packed{load32(p, 0), 0, load32(p, len(text)-4)}
}

// Pack1To3 is the first, middle and last byte of a string.
func Pack1To3(text string) Packed {
	p, n := unsafe.Pointer(unsafe.StringData(text)), len(text)
	return Packed{load8(p, 0), load8(p, n>>1), load8(p, n-1)}
}

// Packable reports whether [Identity.Pack] applies to every key of this identity. That is
// so for flat keys of at most MaxPacked bytes.
func (id *Identity) Packable() bool {
	switch id.Class {
	case WholeWord, PartWord, OneWord, TwoWords:
		return true
	case FourWords:
		return id.Shape.last+8 <= MaxPacked
	}
	return false
}

// Pack packs a flat key, with zeros for its padding.
func (id *Identity) Pack(key unsafe.Pointer) Packed {
	s := id.Shape
	switch id.Class {
	case WholeWord:
		return PackWord(WordAt(key))
	case OneWord:
		return PackWord(s.Word(key))
	case PartWord:
		return PackWord(s.Bytes(key))
	case TwoWords:
		return PackBlock(s.Words(key))
	default:
		front := s.Front(key)
		return Packed{front.A, front.B, s.Back(key).B}
	}
}

// PackWord packs a key of one word. The word fills both ends, as a string of 8 bytes
// does, because the hash mixes best when both of its factors vary.
func PackWord(word uint64) Packed { return Packed{word, 0, word} }

// PackBlock packs a key of two words.
func PackBlock(b Block) Packed { return Packed{b.A, 0, b.B} }
