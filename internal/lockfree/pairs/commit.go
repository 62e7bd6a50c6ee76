package pairs

import (
	"unsafe" // Records are owned in the order of their addresses.

	"github.com/tandem/tandem/internal/base/atom"
)

const (
	// A write starts pending, and one CAS makes it committed or failed for good.
	pending uint32 = iota
	committed
	failed
)

// write is one pair's change, made the helped way. Only its status changes once it
// is shared.
type write struct {
	_      atom.Align64 // leaves room for an owner's marks
	status uint32
	// batch is set if the write is part of an InsertAll. The batch's status then counts
	// instead of the one above, and steps 2 and 3 are taken for the whole batch.
	batch *batch
	// next is the new pair, or nil for a delete.
	next *Record
	// anchors are the records that the write displaces, by side. They are the same record
	// in a delete, or if the key and the value were already a pair.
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

// drive owns w's anchors and commits it (steps 2 and 3 in the package comment), and
// reports whether it committed. Any number of goroutines may drive one write at once,
// which is how they help its writer. When drive returns, w is no longer pending.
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

// own makes w the owner of r, first deciding any pending write that owns r. If r has been
// displaced, w fails. When own returns false, w is no longer pending, though another
// driver may have committed it.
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

// commit takes step 3 for w, which owns all its anchors. It first reports w to any Freeze
// in progress, which may fail w instead (invariants 9 and 11).
func (l *ledger) commit(w *write) {
	if journals := l.journals.Load(); journals != nil {
		l.report(w, *journals)
	}
	atom.CAS32(w.statusWord(), pending, committed)
}

// release takes w, a failed write, off r if it still owns r. Others could take r over
// anyway, but a free pair is quicker to read and write, and w can be collected.
func (r *Record) release(w *write) {
	if o := r.loadOwner(); o.is(w) {
		free := owner{}
		if o.isPlaceholder() {
			free = vacant
		}
		r.swapOwner(o, free)
	}
}
