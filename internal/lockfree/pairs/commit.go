package pairs

import (
	"unsafe" // Records are owned in the order of their addresses.

	"github.com/tandem/tandem/internal/base/atom"
)

const (
	pending uint32 = iota
	committed
	failed
)

// write is one pair's change, made the helped way. Only its status changes once it
// is shared.
type write struct {
	_      atom.Align64 // leaves room for an owner's marks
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
		if o.is(w) {
			return true
		}
		if w.state() != pending {
			return false
		}
		switch o.state() {
		case pending:
			l.decide(r, o)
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
	if o := r.loadOwner(); o.is(w) {
		free := owner{}
		if o.isPlaceholder() {
			free = vacant
		}
		r.swapOwner(o, free)
	}
}
