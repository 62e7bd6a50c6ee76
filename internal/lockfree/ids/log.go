package ids

import (
	"math/bits"
	"unsafe" // A segment is a page, indexed by position.

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/knobs"
)

// Segments double in length until they hold 1<<segmentBits entries. That is 64 KiB,
// which bounds both the room unused and the work lost when two goroutines allocate one.
const segmentBits = 14

// log is the refs in order of id (invariant 2).
type log struct {
	segments  pages
	firstBits uint32
	// lag is how many new ids it takes to move the checkpoint or the total: a power of
	// two.
	lag   uint32
	total atom.Pointer[total]
	_     atom.Pad
	// checkpoint is a position up to which all records are stamped (invariant 4).
	checkpoint uint32
	begun      uint32 // segments that somebody has started to allocate
	takers     uint32 // for atom.GiveWay
	_          atom.Pad
}

func (l *log) init(k *knobs.Knobs) {
	l.firstBits, l.lag = uint32(k.FirstSegmentBits), uint32(k.Lag)
	l.segments.init()
}

// locate returns the segment for an id, the segment's length, and the id's
// place in it.
func (l *log) locate(id uint32) (segment, length, i uint32) {
	if id >= 1<<segmentBits {
		return id>>segmentBits + segmentBits - l.firstBits, 1 << segmentBits, id % (1 << segmentBits)
	}
	segment = uint32(bits.Len32(id >> l.firstBits))
	length = 1 << (l.firstBits + max(segment, 1) - 1)
	return segment, length, id & (length - 1)
}

// from returns the entries from id to the end of its segment, or none if the
// segment does not exist yet.
func (l *log) from(id uint32) []uint32 {
	segment, length, i := l.locate(id)
	if page := l.segments.at(segment); page != nil {
		return unsafe.Slice((*uint32)(page), length)[i:]
	}
	return nil
}

// at returns the record with an id, or 0.
func (l *log) at(id uint32) ref {
	segment, _, i := l.locate(id)
	return entryAt(l.segments.at(segment), i)
}

// entryAt returns entry i of a segment, or 0 if the segment is nil.
func entryAt(segment unsafe.Pointer, i uint32) ref {
	if segment == nil {
		return 0
	}
	return ref(atom.Load32((*uint32)(unsafe.Add(segment, 4*uintptr(i)))))
}

// extend makes the segment that begins at id.
func (l *log) extend(id uint32) {
	segment, length, _ := l.locate(id)
	first := atom.CAS32(&l.begun, segment, segment+1)
	made := func() bool { return l.segments.at(segment) != nil }
	if !first && atom.GiveWay(&l.takers, made) {
		return
	}
	l.segments.put(segment, unsafe.Pointer(&make([]uint32, length)[0]))
}

// end returns an address near the first empty entry, as a hint.
func (l *log) end() uintptr {
	return uintptr(unsafe.Pointer(unsafe.SliceData(l.from(atom.Load32(&l.checkpoint)))))
}

// bytes is the memory of a log of n entries.
func (l *log) bytes(n uint32) int64 {
	_, length, i := l.locate(n)
	return 4 * int64(n-i+length)
}
