package table

import (
	"slices"
	"unsafe" // A cell is a bare pointer.

	"github.com/tandem/tandem/internal/base/atom"
)

// history links a table to the previous tables of its container, for as long as they hold
// a key lock (invariant 9).
type history struct {
	previous atom.Pointer[Table]
	// hasHadLocks spares Prune the scan of a table in which no Compute has run.
	hasHadLocks uint32
	// outgoing is set once another table is about to take this one's place.
	outgoing uint32
	// witness is the cell in which Prune last found a lock, once this is a previous table.
	// While that cell has one, Prune need not scan the table again.
	witness atom.Pointer[unsafe.Pointer]
}

// Follow prepares t, which is not yet shared, to take the place of old. Once it has,
// the caller must call Prune.
func (t *Table) Follow(old *Table) {
	// A lock in old may be released after that Prune has looked at it. Its call then sees
	// this flag, and prunes again.
	atom.Store32(&old.outgoing, 1)
	t.previous.Store(old)
}

// Prune lets go of the previous tables that hold no lock. No valid lock can be taken in
// one of them again.
func (t *Table) Prune() {
	for old := t.previous.Load(); old != nil; old = t.previous.Load() {
		if old.holdsLock() {
			t = old
		} else {
			t.previous.CompareAndSwap(old, old.previous.Load())
		}
	}
}

func (t *Table) holdsLock() bool {
	if atom.Load32(&t.hasHadLocks) == 0 {
		return false
	}
	if cell := t.witness.Load(); cell != nil {
		var one [1]item
		c := loadCell(cell)
		// A frozen cell goes on showing a lock that has since been released.
		if !c.isFrozen() && slices.ContainsFunc(c.items(&one), item.isHeld) {
			return true
		}
	}
	for it, cell := range t.items {
		if it.isHeld() {
			t.witness.Store(cell)
			return true
		}
	}
	return false
}

// isHeld reports whether the item has a lock that some call will release (invariant 8).
func (it item) isHeld() bool {
	return it.hasLock() && (it.queue == nil || it.queue.present() > 0)
}
