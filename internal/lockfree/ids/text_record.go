package ids

import (
	"encoding/binary"
	"math"
	"unsafe" // Strings are views of records, which never change or move.

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
)

// A text record is whole 4-byte units, and holds no pointer:
//
//	stamp(4) length(1) text                 under 255 bytes
//	stamp(4) 255 unused(3) length(8) text   longer text
//
// Text of 1 to 3 bytes is padded with its last byte. Its second unit is then what
// [hashing.Seed.Text1To16] reads, and the assembly compares it by 4-byte loads like any other.
const (
	textUnit                 = 4
	lengthAt, textAt         = 4, 5
	long                     = 255
	longLengthAt, longTextAt = 8, 16
)

func allocateText(units int) unsafe.Pointer { return unsafe.Pointer(&make([]uint32, units)[0]) }

func (t *Text) record(r ref) unsafe.Pointer {
	return unsafe.Add(t.arena.chunks.at(r.chunk()), r.offset()*textUnit)
}

func textOf(record unsafe.Pointer) string {
	if n := *(*byte)(unsafe.Add(record, lengthAt)); n != long {
		return unsafe.String((*byte)(unsafe.Add(record, textAt)), n)
	}
	n := binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(record, longLengthAt))[:])
	return unsafe.String((*byte)(unsafe.Add(record, longTextAt)), n)
}

// holdsText reports whether a record is that of s. A dropped record reads as the empty
// string, but is not its record (invariant 7).
func holdsText(record unsafe.Pointer, s string) bool {
	return sameText(s, textOf(record)) && record != unused
}

func sameText(s, stored string) bool {
	if len(s) > maxTiny {
		return hashing.SameLong(s, stored)
	}
	return s == stored
}

func unitsFor(s string) uint64 {
	header := uint64(textAt)
	if len(s) >= long {
		header = longTextAt
	}
	return (header + uint64(len(s)) + textUnit - 1) / textUnit
}

func (t *Text) bytesOf(r reservation) []byte {
	return unsafe.Slice((*byte)(t.record(r.ref())), r.units*textUnit)
}

// write fills in a record, unless the reservation is none.
func (t *Text) write(r reservation, s string) {
	if r.ref() == 0 {
		return
	}
	b := t.bytesOf(r)
	if len(s) < long {
		b[lengthAt] = byte(len(s))
		copy(b[textAt:], s)
		if len(s) > 0 && len(s) < 4 {
			b[textAt+1], b[textAt+2] = s[len(s)>>1], s[len(s)-1]
		}
		return
	}
	b[lengthAt] = long
	binary.LittleEndian.PutUint64(b[longLengthAt:], uint64(len(s)))
	copy(b[longTextAt:], s)
}

func (t *Text) size(r ref) int64 {
	record := t.record(r)
	if record == unused {
		return math.MaxInt64 // invariant 7
	}
	return int64(len(textOf(record)))
}

func (t *Text) overhead() int64 { return textAt + textUnit - 1 }

func (t *Text) pack(r ref) (key hashing.Packed, length int, ok bool) {
	s := textOf(t.record(r))
	if !isShort(s) {
		return key, 0, false
	}
	return hashing.Pack(s), len(s), true
}

// Type is that of the values.
func (t *Text) Type() typed.Type { return (*typed.Of[string])(nil) }

func (t *Text) copyTo(element typed.Ref, r ref) { *(*string)(element) = textOf(t.record(r)) }
