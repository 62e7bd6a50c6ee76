package pairs

import (
	"unsafe" // An owner carries marks in its low bits, to keep a record small.

	"github.com/tandem/tandem/internal/base/atom"
)

// owner is the write that has claimed a record. A free pair's is nil. It is one of:
//
//   - a *write, with the placeholder mark if the record is not a pair;
//   - an heir, which is the new *Record of a quick write, marked with the sides on
//     which it is to take the record's place.
type owner struct{ p unsafe.Pointer }

const (
	placeholderMark = 1
	bothSides       = 2 | 4
)

func (s side) mark() int { return 2 << (s & 1) }

// These owners stand for states of a record, not for real writes. Their statuses are
// fixed, so that the code for real writes treats them correctly. Those that are committed
// have no anchors, so their record reads as displaced, with no successor.
var (
	// vacant is a free placeholder.
	vacant = owner{unsafe.Add(unsafe.Pointer(&write{status: failed}), placeholderMark)}
	// nascent is the record of a quick write that is still pending.
	nascent = vacant.passTo(&write{status: pending})
	// retired is a placeholder that was given up, or a nascent record that was aborted.
	retired = vacant.passTo(&write{status: committed})
	// deleted is a pair that was removed the quick way.
	deleted = owner{}.passTo(&write{status: committed})
	// forgotten is the heir of a pair whose link has been cut (invariant 6).
	forgotten = &new(struct {
		_ atom.Align64
		Record
	}).Record
)

func (r *Record) loadOwner() owner { return owner{atom.LoadPtr(&r.owner)} }

func (r *Record) swapOwner(old, next owner) bool { return atom.CASPtr(&r.owner, old.p, next.p) }

func heirOn(sides int, r *Record) owner { return owner{unsafe.Add(unsafe.Pointer(r), sides)} }

func (o owner) mark() int           { return int(uintptr(o.p) & placeholderMark) }
func (o owner) sides() int          { return int(uintptr(o.p) & bothSides) }
func (o owner) isPlaceholder() bool { return o.mark() != 0 }
func (o owner) write() *write       { return (*write)(unsafe.Add(o.p, -o.mark())) }
func (o owner) heir() *Record       { return (*Record)(unsafe.Add(o.p, -o.sides())) }
func (o owner) is(w *write) bool    { return o == o.passTo(w) }

func (o owner) passTo(w *write) owner { return owner{unsafe.Add(unsafe.Pointer(w), o.mark())} }

// state is the status of the owning write; failed if there is none.
func (o owner) state() uint32 {
	switch {
	case o.p == nil:
		return failed
	case o.sides() == 0:
		return o.write().state()
	}
	switch o.heir().loadOwner() {
	case nascent:
		return pending
	case retired:
		return failed
	}
	return committed
}

// successor is what takes the place of r, which o has displaced, on one side. It
// may be nil, or forgotten.
func (o owner) successor(r *Record, s side) *Record {
	switch {
	case o.sides()&s.mark() != 0:
		return o.heir()
	case o.sides() == 0 && o.write().anchors[s&1] == r:
		return o.write().next
	}
	return nil
}

// cut lets go of the successor of r, a pair that is out of both tables (invariant 6).
func (r *Record) cut(sides int) { atom.StorePtr(&r.owner, heirOn(sides, forgotten).p) }

// decide sees to it that o, the owner of r, is no longer pending: it aborts a quick
// write, and finishes a helped one (invariant 3).
func (l *ledger) decide(r *Record, o owner) {
	switch {
	case o == nascent:
		r.abort()
	case o.sides() != 0:
		o.heir().abort()
	default:
		l.drive(o.write())
	}
}
