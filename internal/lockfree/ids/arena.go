package ids

import (
	"unsafe" // Records lie end to end in chunks, and are found by offset.

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/knobs"
	"github.com/tandem/tandem/internal/lockfree/lanes"
)

// A ref is a record's chunk, then its offset in units. Zero is no record.
type ref uint32

// offsetBits splits a ref in half, to name 65,536 chunks of 65,536 units. For text, that
// is 16 GiB.
const offsetBits = 16

func (r ref) chunk() uint32   { return uint32(r >> offsetBits) }
func (r ref) offset() uintptr { return uintptr(uint16(r)) }

// A cursor is the unused end of a chunk: its first ref, and the units left.
type cursor uint64

// refilling is the cursor of a lane whose next chunk is being allocated.
const refilling cursor = 1

func (c cursor) next() ref    { return ref(c) }
func (c cursor) left() uint64 { return uint64(c >> 32) }

func (c cursor) after(units uint64) cursor {
	return cursor((c.left()-units)<<32 | uint64(c.next()+ref(units)))
}

// arena hands out records, which never move. One is freed only if it has no id and its
// whole chunk is dropped (invariant 7). Each record begins with its stamp.
type arena struct {
	chunks   pages
	unit     uintptr
	allocate func(units int) unsafe.Pointer
	cursors  lanes.Words
	_        atom.Align64
	bytes    uint64
	count    uint32 // of chunks; may lag
	takers   uint32 // for atom.GiveWay
}

// init prepares a for records made of whole units.
func (a *arena) init(unit uintptr, allocate func(units int) unsafe.Pointer) {
	a.unit, a.allocate = unit, allocate
	a.chunks.init()
	a.chunks.put(0, unused)
	a.count = 1
}

func (a *arena) at(r ref) unsafe.Pointer {
	return unsafe.Add(a.chunks.at(r.chunk()), r.offset()*a.unit)
}

// stampOf returns the id in a record's stamp, or None. A stamp is the id plus one, so
// that a zeroed record reads as None.
func stampOf(record unsafe.Pointer) uint32 { return atom.Load32((*uint32)(record)) - 1 }

func (a *arena) stamp(r ref, id uint32) {
	if record := a.at(r); stampOf(record) == None {
		atom.Store32((*uint32)(record), id+1)
	}
}

// chunkUnits is the size of the next chunk. It doubles every third chunk, so
// that the unused ends stay a small part of the whole.
func (a *arena) chunkUnits() uint64 {
	k := knobs.Get()
	bytes := min(uint64(k.FirstChunk)<<min(atom.Load32(&a.count)/3, 20), uint64(k.MaxChunk))
	return bytes / uint64(a.unit)
}

// reserve returns a zeroed record, or 0 if the arena is full. alone reports that the
// record has a chunk to itself. It gets one if apart is set, or if it is too large to
// share one.
func (a *arena) reserve(units uint64, apart bool) (r ref, alone bool) {
	if apart {
		return a.addChunk(units), true
	}
	for {
		lane := a.cursors.Pick()
		cur := cursor(atom.Load64(lane))
		if cur.left() >= units {
			if atom.CAS64(lane, uint64(cur), uint64(cur.after(units))) {
				return cur.next(), false
			}
			a.cursors.Collided()
			continue
		}
		size := a.chunkUnits() / units * units
		if size <= units {
			return a.addChunk(units), true
		}
		if cur == refilling {
			if atom.GiveWay(&a.takers, func() bool { return cursor(atom.Load64(lane)) != refilling }) {
				continue
			}
		} else if !atom.CAS64(lane, uint64(cur), uint64(refilling)) {
			continue
		}
		if r = a.addChunk(size); r == 0 {
			atom.CAS64(lane, uint64(refilling), 0)
			return 0, false
		}
		if atom.CAS64(lane, uint64(refilling), uint64(cursor(size<<32|uint64(r)).after(units))) {
			return r, false
		}
		a.dropChunk(r, size)
	}
}

func (a *arena) addChunk(units uint64) ref {
	var chunk unsafe.Pointer
	for i := atom.Load32(&a.count); int(i) < knobs.Get().MaxChunks; i++ {
		if chunk == nil {
			chunk = a.allocate(int(units))
		}
		if a.chunks.put(i, chunk) {
			atom.Raise32(&a.count, i+1)
			atom.Add64(&a.bytes, units*uint64(a.unit))
			return ref(i << offsetBits)
		}
	}
	return 0
}

func (a *arena) dropChunk(r ref, units uint64) {
	a.chunks.drop(r.chunk())
	atom.Add64(&a.bytes, -(units * uint64(a.unit)))
}
