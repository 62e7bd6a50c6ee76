package pairs

import (
	"unsafe" // An owner marks placeholders in its low bit, to keep a record small.

	"github.com/tandem/tandem/internal/atom"
)

const (
	pending uint32 = iota
	committed
	failed
)

// write is one pair's change. Only its status changes once it is shared.
type write struct {
	status uint32
	// batch, if set, stands in for this write in steps 2 and 3.
	batch *batch
	// next is the new pair, or nil for a delete.
	next *Record
	// anchors are the records that it displaces, by side. They may be the same.
	anchors [2]*Record
}

func (w *write) statusWord() *uint32 {
	if w.batch != nil {
		return &w.batch.status
	}
	return &w.status
}

func (w *write) state() uint32 { return atom.Load32(w.statusWord()) }
func (w *write) fail()         { atom.CAS32(w.statusWord(), pending, failed) }

// successor is what takes the place of r, which w has displaced, on one side.
func (w *write) successor(r *Record, s side) *Record {
	if w.anchors[s&1] == r {
		return w.next
	}
	return nil
}

// owner is a *write, marked if the record is a placeholder. A free pair's is nil.
type owner struct{ p unsafe.Pointer }

const placeholderMark = 1

// A free placeholder has an owner that failed, and a retired one an owner that
// committed nothing.
var (
	vacant  = owner{unsafe.Add(unsafe.Pointer(&write{status: failed}), placeholderMark)}
	retired = vacant.passTo(&write{status: committed})
)

func (r *Record) loadOwner() owner { return owner{atom.LoadPtr(&r.owner)} }

func (r *Record) swapOwner(old, next owner) bool { return atom.CASPtr(&r.owner, old.p, next.p) }

func (o owner) mark() int           { return int(uintptr(o.p) & placeholderMark) }
func (o owner) isPlaceholder() bool { return o.mark() != 0 }
func (o owner) write() *write       { return (*write)(unsafe.Add(o.p, -o.mark())) }

func (o owner) passTo(w *write) owner { return owner{unsafe.Add(unsafe.Pointer(w), o.mark())} }

// state is the status of the owning write; failed if there is none.
func (o owner) state() uint32 {
	if o.p == nil {
		return failed
	}
	return o.write().state()
}

// attempt drives the caller's own write, and counts the pairs that it adds. A
// helper must not count them: the write could return before it had.
func (l *ledger) attempt(w *write, growth int) bool {
	done := l.drive(w)
	if done && growth != 0 {
		l.count.Add(growth)
	}
	return done
}

// drive takes steps 2 and 3 for w, which may be anybody's, and reports whether
// it committed. Either way, w is no longer pending.
func (l *ledger) drive(w *write) bool {
	if w.batch != nil {
		return l.driveBatch(w)
	}
	first, second := w.anchors[0], w.anchors[1]
	if atom.Rank(unsafe.Pointer(first)) > atom.Rank(unsafe.Pointer(second)) {
		first, second = second, first
	}
	if l.own(first, w) && (second == first || l.own(second, w)) {
		l.commit(w)
	}
	if w.state() == committed {
		return true
	}
	first.release(w)
	second.release(w)
	return false
}

// own makes w the owner of r. If it returns false, w is no longer pending.
func (l *ledger) own(r *Record, w *write) bool {
	for {
		o := r.loadOwner()
		if o.write() == w {
			return true
		}
		if w.state() != pending {
			return false
		}
		switch o.state() {
		case pending:
			l.drive(o.write())
		case committed:
			w.fail()
			return false
		case failed:
			if r.swapOwner(o, o.passTo(w)) {
				return true
			}
		}
	}
}

func (l *ledger) commit(w *write) {
	if journals := l.journals.Load(); journals != nil {
		l.report(w, *journals)
	}
	atom.CAS32(w.statusWord(), pending, committed)
}

// release frees r of a failed write, so that the write can be collected.
func (r *Record) release(w *write) {
	if o := r.loadOwner(); o.write() == w {
		free := owner{}
		if o.isPlaceholder() {
			free = vacant
		}
		r.swapOwner(o, free)
	}
}
