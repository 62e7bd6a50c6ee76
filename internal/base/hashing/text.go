package hashing

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"unsafe" // Loads at computed offsets without bounds checks; all stay inside the string.
)

var le = binary.LittleEndian

// MaxShort is the length of the longest string that a [Digest] holds whole.
const MaxShort = 16

// IsShort reports whether a string of n bytes has a [Digest].
func IsShort(n int) bool { return uint(n-1) < MaxShort }

// Digest is every byte of a string of 1 to [MaxShort] bytes. Two such strings
// are equal if their lengths and digests are.
type Digest struct{ A, B uint64 }

// windows gives, for each length, four 4-byte loads that cover a string. A
// string too short for one load is read from its [Head] instead, so no branch
// depends on the length: on real text such a branch is often mispredicted.
var windows = func() (w [32][4]int8) {
	for n := range int8(MaxShort + 1) {
		inner := min(n>>3, 1) * 4
		if w[n] = [4]int8{0, inner, n - 4 - inner, n - 4}; n < 4 {
			w[n] = [4]int8{-1, -1, -1, -1}
		}
	}
	return w
}()

func load32(p unsafe.Pointer, off int8) uint64 {
	return uint64(le.Uint32((*[4]byte)(unsafe.Add(p, off))[:]))
}

func load64(p unsafe.Pointer, off int) uint64 {
	return le.Uint64((*[8]byte)(unsafe.Add(p, off))[:])
}

// Head is the length of a string of 1 to 3 bytes, then its bytes, the last one
// repeated to fill the word.
func Head(p unsafe.Pointer, n int) uint32 {
	return uint32(n) | uint32(*(*byte)(p))<<8 | uint32(*(*byte)(unsafe.Add(p, n>>1)))<<16 | uint32(*(*byte)(unsafe.Add(p, n-1)))<<24
}

// FrontAt is half the digest of the n bytes at p. If n is under 4, p must point
// to the second byte of their [Head].
func FrontAt(p unsafe.Pointer, n int) uint64 {
	return load32(p, windows[n&31][0]) | load32(p, windows[n&31][1])<<32
}

// BackAt is the other half.
func BackAt(p unsafe.Pointer, n int) uint64 {
	return load32(p, windows[n&31][2]) | load32(p, windows[n&31][3])<<32
}

// Text hashes a string, and returns its digest if it is short. Unlike [Seed.String],
// it has no branch between one short length and another.
func (s *Seed) Text(text string) (uint64, Digest) {
	p, n := unsafe.Pointer(unsafe.StringData(text)), len(text)
	if !IsShort(n) {
		return s.String(text), Digest{}
	}
	var head [4]byte
	le.PutUint32(head[:], Head(p, n))
	from := [2]unsafe.Pointer{p, unsafe.Pointer(&head[1])}
	p = from[uint64(n-4)>>63]
	d := Digest{FrontAt(p, n), BackAt(p, n)}
	return s.Short(d, n), d
}

// Short hashes a string of n bytes by its digest.
func (s *Seed) Short(d Digest, n int) uint64 { return s.finish(fold(d.A^s.a, d.B^s.b) + uint64(n)) }

// IsMedium reports whether [Ends] applies to a string.
func IsMedium(text string) bool { return uint(len(text)-8) <= MaxShort-8 }

// Ends is the digest of a string of 8 to [MaxShort] bytes, in few enough
// instructions to be inlined.
func Ends(text string) Digest {
	p := unsafe.Pointer(unsafe.StringData(text))
	return Digest{le.Uint64((*[8]byte)(p)[:]), le.Uint64((*[8]byte)(unsafe.Add(p, len(text)-8))[:])}
}

// IsSmall reports whether [Small] applies to a string.
func IsSmall(text string) bool { return uint(len(text)-1) < 7 }

// Small is every byte of a string of 1 to 7 bytes.
func Small(text string) uint64 {
	p, n := unsafe.Pointer(unsafe.StringData(text)), len(text)
	if n < 4 {
		return uint64(*(*byte)(p)) | uint64(*(*byte)(unsafe.Add(p, n>>1)))<<8 | uint64(*(*byte)(unsafe.Add(p, n-1)))<<32
	}
	return uint64(le.Uint32((*[4]byte)(p)[:])) | uint64(le.Uint32((*[4]byte)(unsafe.Add(p, n-4))[:]))<<32
}

// Small hashes a string of n bytes by what [Small] gives.
func (s *Seed) Small(word uint64, n int) uint64 {
	return s.finish(fold(word^s.a, bits.RotateLeft64(word, 32)^s.b) + uint64(n))
}

// IsTriple reports whether [First], [Middle] and [Last] cover a string that is not
// short. UUIDs, and most names and addresses, are no longer.
func IsTriple(text string) bool { return uint(len(text)-17) <= 48-17 }

// First is the first 16 bytes of such a string.
func First(text string) Digest {
	b := (*[16]byte)(unsafe.Pointer(unsafe.StringData(text)))
	return Digest{le.Uint64(b[:]), le.Uint64(b[8:])}
}

// Middle is the 16 in the middle.
func Middle(text string) Digest {
	b := (*[16]byte)(unsafe.Add(unsafe.Pointer(unsafe.StringData(text)), len(text)>>1-8))
	return Digest{le.Uint64(b[:]), le.Uint64(b[8:])}
}

// Last is the last 16.
func Last(text string) Digest {
	b := (*[16]byte)(unsafe.Add(unsafe.Pointer(unsafe.StringData(text)), len(text)-16))
	return Digest{le.Uint64(b[:]), le.Uint64(b[8:])}
}

// Blend folds a string's first 16 bytes and its length into its last 16. [Seed.Four]
// of that and the middle 16 is its hash.
func (s *Seed) Blend(first, last Digest, n int) Digest {
	return Digest{last.A, last.B ^ fold(first.A^s.c, first.B^s.b)*uint64(n)}
}

// String hashes a string of any length, by the fastest method for that length.
func (s *Seed) String(text string) uint64 {
	switch {
	case IsMedium(text):
		return s.Short(Ends(text), len(text))
	case IsSmall(text):
		return s.Small(Small(text), len(text))
	case IsTriple(text):
		return s.Four(s.Blend(First(text), Last(text), len(text)), Middle(text))
	}
	return s.Long(text)
}

// processSeed serves the hashes that hash/maphash makes. Each is then hashed again
// under the container's own seed.
var processSeed = maphash.MakeSeed()

// longest is the length above which the runtime's vector hash is the faster.
const longest = 256

// Long hashes a string that is not short.
func (s *Seed) Long(text string) uint64 {
	p, n := unsafe.Pointer(unsafe.StringData(text)), len(text)
	if n == 0 {
		return s.Word(0)
	}
	if n > longest {
		return s.Word(maphash.String(processSeed, text))
	}
	// Two chains, so that their multiplications overlap.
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

// View returns b as a string without copying it. The string is good only while b
// does not change.
func View(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
