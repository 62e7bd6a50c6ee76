// Package hot is an interner's hot table: a bounded cache from short keys to their ids, in
// which a hit takes one hash and one cache line.
//
// A slot holds a whole key, packed into three words, and a header:
//
//	| id: 32 bits | version: 24 bits | state: 8 bits |
//
// The state is empty, writing, or the key's length plus one. A key's hash picks its home
// slot. If that is taken, it goes in the neighbour, which shares the home's cache line.
//
// Invariants:
//
//  1. A table holds only keys that already have their ids, and serves one interner, whose
//     ids never change. So any hit is right, and a miss proves nothing. A key may be lost,
//     or be there twice.
//  2. A writer takes a slot by one CAS, which raises the version and sets the state to
//     writing. Only it then stores the key, and last the new header. Nobody waits for it:
//     readers miss, and other writers give up.
//  3. A slot's header never repeats, since a slot whose version is used up is not written
//     again. So a reader that sees one header before and after it reads the key has read
//     the key of that header. This is a sequence lock.
//
// Rejected: slots that are written only once, with a new table when the common keys
// change. A hit would then have to allocate that table.
//
// The explorer's scenarios for this package are those named hot-* in stress/explore.
package hot

import (
	"unsafe" // A slot is found without a bounds check.

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/hashing"
)

// The parts of a header.
const (
	versionUnit = 1 << 8
	versionMask = 1<<32 - versionUnit
	idShift     = 32
)

// The states that are not a length.
const (
	empty   = 0
	writing = 0xff
)

func headerOf(id uint32, version uint64, length int) uint64 {
	return uint64(id)<<idShift | version | uint64(length+1)
}

// Slot is a place for one key.
type Slot struct {
	_                   atom.Align64
	header              uint64
	first, middle, last uint64
}

// SlotSize is the bytes that a slot takes.
const SlotSize = int64(unsafe.Sizeof(Slot{}))

// Table is a hot table of a fixed size. The length of a key that is not a string is 0.
type Table struct {
	seed  hashing.Seed
	slots *Slot
	// mask picks a slot's offset, in bytes, from a hash.
	mask uint64
}

// New returns a table. Its slots must be a power of two, and at least two.
func New(slots int) *Table {
	return &Table{hashing.NewSeed(), &make([]Slot, slots)[0], uint64(slots-1) * uint64(SlotSize)}
}

// Slots is the table's size. A nil table has none.
func (t *Table) Slots() uint32 {
	if t == nil {
		return 0
	}
	return uint32(t.mask/uint64(SlotSize)) + 1
}

// Bytes is the memory that the table takes.
func (t *Table) Bytes() int64 { return int64(t.Slots()) * SlotSize }

// Position is where a slot lies in its table.
type Position uint64

// Home is the first of the two slots that may hold a key.
func (t *Table) Home(key hashing.Packed) Position { return Position(t.seed.Packed(key) & t.mask) }

// Neighbour is the second, given the first.
func (p Position) Neighbour() Position { return p ^ Position(SlotSize) }

// At returns the slot at a position.
func (t *Table) At(p Position) *Slot { return (*Slot)(unsafe.Add(unsafe.Pointer(t.slots), p)) }

// Header is the first step of a search in a slot. The steps are separate so that each is
// small enough to inline.
func (s *Slot) Header() Header { return Header(atom.Load64(&s.header)) }

// Holds reports whether the slot holds a key, under a header that was read beforehand. It
// reads the header again last (invariant 3).
func (s *Slot) Holds(header Header, key hashing.Packed, length int) bool {
	return (atom.Load64(&s.first)^key.First)|(atom.Load64(&s.middle)^key.Middle)|(atom.Load64(&s.last)^key.Last)|
		(atom.Load64(&s.header)^uint64(header))|uint64(uint8(header)^uint8(length+1)) == 0
}

// SlotForWord returns the one slot that can hold a word, in a table whose keys are all
// one word. It chooses without a branch, which would cost as much as the rest of a search.
func (t *Table) SlotForWord(word uint64, home Position) *Slot {
	var isOther Position
	if atom.Load64(&t.At(home).first) != word {
		isOther = 1
	}
	return t.At(home ^ isOther*Position(SlotSize))
}

// HoldsWord is [Slot.Holds] in such a table.
func (s *Slot) HoldsWord(header Header, word uint64) bool {
	return (atom.Load64(&s.first)^word)|(atom.Load64(&s.header)^uint64(header))|uint64(uint8(header)^1) == 0
}

// Header is what a slot's header was.
type Header uint64

// ID is the id of the slot's key.
func (h Header) ID() uint32 { return uint32(h >> idShift) }

func (h Header) state() uint8    { return uint8(h) }
func (h Header) version() uint64 { return uint64(h) & versionMask }

// Find returns the id of a key, if the table has it. The hottest callers have these steps
// among their own, to save the call.
func (t *Table) Find(key hashing.Packed, length int) (id uint32, ok bool) {
	home := t.Home(key)
	if header := t.At(home).Header(); t.At(home).Holds(header, key, length) {
		return header.ID(), true
	}
	neighbour := t.At(home.Neighbour())
	header := neighbour.Header()
	return header.ID(), neighbour.Holds(header, key, length)
}

// FindAll looks for up to 64 strings of any length. It stores the ids that it finds, and
// returns a bit for each other string.
func (t *Table) FindAll(texts []string, ids *[64]uint32) (missed uint64) {
	for i, text := range texts {
		var key hashing.Packed
		switch n := len(text); {
		case n >= 8 && n <= hashing.MaxPacked:
			key = hashing.Pack8To24(text)
		case n >= 8:
			missed |= 1 << (i & 63)
			continue
		case n >= 4:
			key = hashing.Pack4To7(text)
		case n >= 1:
			key = hashing.Pack1To3(text)
		}
		home := t.Home(key)
		s := t.At(home)
		header := s.Header()
		if !s.Holds(header, key, len(text)) {
			s = t.At(home.Neighbour())
			if header = s.Header(); !s.Holds(header, key, len(text)) {
				missed |= 1 << (i & 63)
			}
		}
		ids[i&63] = header.ID()
	}
	return missed
}

// HasRoom reports whether a key would find an empty slot.
func (t *Table) HasRoom(key hashing.Packed) bool {
	home := t.Home(key)
	return t.At(home).Header() == empty || t.At(home.Neighbour()).Header() == empty
}

// Put tries once to store a key. It takes whichever of its two slots has been written less
// often, which is an empty one if there is any.
func (t *Table) Put(key hashing.Packed, length int, id uint32) {
	home := t.Home(key)
	s, neighbour := t.At(home), t.At(home.Neighbour())
	old := s.Header()
	if other := neighbour.Header(); other.version() < old.version() {
		s, old = neighbour, other
	}
	if old.state() == writing || old.version() == versionMask {
		return
	}
	version := old.version() + versionUnit
	if !atom.CAS64(&s.header, uint64(old), version|writing) {
		return
	}
	atom.Store64(&s.first, key.First)
	atom.Store64(&s.middle, key.Middle)
	atom.Store64(&s.last, key.Last)
	atom.Store64(&s.header, headerOf(id, version, length))
}

// Fill stores a key in a table that is not shared yet, if it finds an empty slot. Its
// plain stores cost much less than those of [Table.Put].
func (t *Table) Fill(key hashing.Packed, length int, id uint32) {
	home := t.Home(key)
	s := t.At(home)
	if s.header != empty {
		s = t.At(home.Neighbour())
	}
	if s.header == empty {
		*s = Slot{header: headerOf(id, versionUnit, length), first: key.First, middle: key.Middle, last: key.Last}
	}
}
