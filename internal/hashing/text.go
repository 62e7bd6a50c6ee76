package hashing

import (
	"encoding/binary"
	"hash/maphash"
	"unsafe" // Loads at computed offsets without bounds checks; all stay inside the string.
)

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
	return uint64(binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(p, off))[:]))
}

func load64(p unsafe.Pointer, off int) uint64 {
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(p, off))[:])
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

// Text hashes a string, and returns its digest if it is short.
func (s *Seed) Text(text string) (uint64, Digest) {
	p, n := unsafe.Pointer(unsafe.StringData(text)), len(text)
	if !IsShort(n) {
		return s.long(text), Digest{}
	}
	var head [4]byte
	binary.LittleEndian.PutUint32(head[:], Head(p, n))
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
	return Digest{load64(p, 0), load64(p, len(text)-8)}
}

// bulkSeed serves strings long enough for the runtime's vector hash to win.
var bulkSeed = maphash.MakeSeed()

func (s *Seed) long(text string) uint64 {
	p, n := unsafe.Pointer(unsafe.StringData(text)), len(text)
	if n == 0 {
		return s.Word(0)
	}
	if n > 128 {
		return s.Word(maphash.String(bulkSeed, text))
	}
	h := s.b
	for i := 0; i < n-16; i += 16 {
		h = fold(load64(p, i)^s.a, load64(p, i+8)^h)
	}
	return s.finish(fold(load64(p, n-16)^s.a, load64(p, n-8)^h) + uint64(n))
}

// View returns b as a string without copying it. The string is good only while b
// does not change.
func View(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
