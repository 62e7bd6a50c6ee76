package ids

import (
	"encoding/binary"
	"math"
	"unsafe" // Strings are views of records, which never change or move.

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/fast"
	"github.com/tandem/tandem/internal/base/hashing"
)

// A text record is whole 4-byte units, and holds no pointer:
//
//	stamp(4) length(1) text       under 255 bytes
//	stamp(4) 255 _(3) length(8) text
//
// The second form is for longer text. For text of 1 to 3 bytes, the second unit is a
// [hashing.Head]: the length and the text as above, padded with the last byte, so
// that it can be compared by 4-byte loads like any other short text.
const (
	textUnit               = 4
	lengthAt, textAt       = 4, 5
	long                   = 255
	longLengthAt, longText = 8, 16
)

// Text gives ids to strings.
type Text struct {
	seed hashing.Seed
	// tables and masked are copies of globals, kept here for the assembly to read.
	tables *hashing.Tables
	masked bool
	core
}

// NewText returns an empty indexer.
func NewText(limits Limits) *Text {
	t := &Text{seed: hashing.NewSeed(), tables: hashing.DigestTables, masked: fast.Masked}
	t.init(limits)
	t.arena.init(textUnit, allocateText)
	t.size = func(r ref) int64 {
		if record := t.record(r); record != unused {
			return int64(len(textOf(record)))
		}
		return math.MaxInt64 // invariant 7
	}
	return t
}

// Emptied returns an empty indexer like t.
func (t *Text) Emptied() *Text { return NewText(t.limits) }

func allocateText(units int) unsafe.Pointer { return unsafe.Pointer(&make([]uint32, units)[0]) }

func (t *Text) record(r ref) unsafe.Pointer {
	return unsafe.Add(t.arena.chunks.at(r.chunk()), r.offset()*textUnit)
}

func lengthByte(record unsafe.Pointer) int { return int(*(*byte)(unsafe.Add(record, lengthAt))) }

func textOf(record unsafe.Pointer) string {
	if n := lengthByte(record); n != long {
		return unsafe.String((*byte)(unsafe.Add(record, textAt)), n)
	}
	n := binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(record, longLengthAt))[:])
	return unsafe.String((*byte)(unsafe.Add(record, longText)), n)
}

func (t *Text) text(r ref) string { return textOf(t.record(r)) }

func unitsFor(s string) uint64 {
	header := uint64(textAt)
	if len(s) >= long {
		header = longText
	}
	return (header + uint64(len(s)) + textUnit - 1) / textUnit
}

func writeText(record unsafe.Pointer, s string) {
	b := unsafe.Slice((*byte)(record), unitsFor(s)*textUnit)
	switch n := len(s); {
	case n >= long:
		b[lengthAt] = long
		binary.LittleEndian.PutUint64(b[longLengthAt:], uint64(n))
		copy(b[longText:], s)
	case n >= 4:
		b[lengthAt] = byte(n)
		copy(b[textAt:], s)
	case n > 0:
		binary.LittleEndian.PutUint32(b[lengthAt:], hashing.Head(unsafe.Pointer(unsafe.StringData(s)), n))
	}
}

// Lookup returns the id of s, or None.
func (t *Text) Lookup(s string) uint32 {
	id := None
	switch {
	case !fast.Kernels:
	case hashing.IsShort(len(s)):
		id, _ = probeShort(t, s)
	case hashing.IsTriple(s):
		id, _ = probeTriple(t, s)
	case s != "" && len(s) < long:
		id, _ = probeLong(t, s)
	}
	// The assembly tries only the first record with the right hash, and only its stamp.
	// So its None does not prove that s is absent.
	if id == None {
		id, _ = t.lookup(s)
	}
	return id
}

// lookup is the full search for s, in Go. It also returns the hash, for an insert to use.
// A hit on a short string makes no call except to hash it.
func (t *Text) lookup(s string) (id, h uint32) {
	wide, digest := t.seed.Text(s)
	h = narrow(wide)
	sh := t.index.For(h)
	i := sh.Home(h)
	for range sh.Len() {
		sl := slot(atom.Load64(slotAt(sh, i)))
		if sl.ref() == 0 {
			break
		}
		if sl.hash() == h {
			record := t.record(sl.ref())
			var same bool
			if n, p := len(s), unsafe.Add(record, textAt); hashing.IsShort(n) {
				same = lengthByte(record) == n && (hashing.FrontAt(p, n)^digest.A)|(hashing.BackAt(p, n)^digest.B) == 0
			} else {
				same = textOf(record) == s && record != unused
			}
			if same {
				if id = stampOf(record); id == None {
					id = t.idOf(sl.ref())
				}
				return id, h
			}
		}
		i = sh.Next(i)
	}
	return None, h
}

// Insert returns the id of s, or None if s is new and there is no room. added reports
// that this call gave it the id.
func (t *Text) Insert(s string) (id uint32, added bool) {
	var h uint32
	switch {
	case fast.Kernels && hashing.IsShort(len(s)):
		id, h = probeShort(t, s)
	case fast.Kernels && hashing.IsTriple(s):
		id, h = probeTriple(t, s)
	case fast.Kernels && s != "" && len(s) < long:
		id, h = probeLong(t, s)
	default:
		id, h = t.lookup(s)
	}
	if id != None {
		return id, false
	}
	t.prepare(h)
	return t.add(s, h)
}

// add is Insert for a string with hash h that a first look did not find. It searches
// again as it places s, so that look need not have been thorough.
func (t *Text) add(s string, h uint32) (id uint32, added bool) {
	r, alone := t.place(s, h, false)
	if r == 0 {
		return t.Lookup(s), false // a rival may have used the last of the room for s itself
	}
	if id, added = t.number(r); id == None && alone {
		t.arena.dropChunk(r, unitsFor(s))
	}
	return id, added
}

// large is the length from which a string gets a chunk to itself near a limit, so that
// its memory can be freed if it is refused (invariant 7).
const large = 1 << 10

// place returns the index's record of s, first writing one if there is none. It returns 0
// if there is no room. admitted says that the caller has already checked the limits.
// alone reports that this call wrote the record, in a chunk of its own, which the caller
// may drop if the record is refused an id.
func (t *Text) place(s string, h uint32, admitted bool) (placed ref, alone bool) {
	var mine ref
	placed, _ = t.index.place(h, func(r ref) bool {
		record := t.record(r)
		return textOf(record) == s && record != unused
	}, func() ref {
		if !admitted && !t.admits(int64(len(s))) {
			return 0
		}
		if mine, alone = t.arena.reserve(unitsFor(s), len(s) >= large && t.nearLimit(int64(len(s)))); mine != 0 {
			writeText(t.record(mine), s)
		}
		return mine
	})
	if alone && mine != 0 && placed != mine {
		t.arena.dropChunk(mine, unitsFor(s))
	}
	return placed, alone && placed == mine
}

// Value returns the string with an id.
func (t *Text) Value(id uint32) (string, bool) {
	if r := t.log.at(id); r != 0 {
		return t.text(r), true
	}
	return "", false
}

// CopyText returns an indexer that gives each of the n strings its position as
// its id, whatever the limits, or nil if the arena cannot hold them.
func CopyText(limits Limits, n int, at func(id uint32) string) *Text {
	t := NewText(Limits{Capacity: max(n, limits.Capacity)})
	for id := range uint32(n) {
		s := at(id)
		r, _ := t.arena.reserve(unitsFor(s), false)
		if r == 0 {
			return nil
		}
		writeText(t.record(r), s)
		h, _ := t.seed.Text(s)
		t.adopt(narrow(h), r, func(other ref) bool { return t.text(other) == s })
	}
	t.setLimits(limits)
	return t
}
