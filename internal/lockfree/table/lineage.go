package table

import "github.com/tandem/tandem/internal/base/atom"

// lineage links a table to those that its container used before, for as long as
// they hold a turn (invariant 9).
type lineage struct {
	past        atom.Pointer[Table]
	hasHadTurns uint32
	outgoing    uint32
}

// Follow prepares t, which is not yet shared, to take the place of old. Once it has,
// the caller must call Prune.
func (t *Table) Follow(old *Table) {
	// A turn in old may end after that Prune has looked at it. Its call then sees this
	// flag, and prunes again.
	atom.Store32(&old.outgoing, 1)
	t.past.Store(old)
}

// Prune lets go of the earlier tables that hold no turn. No valid turn can begin in
// one of them again. It scans each table that has ever had a turn.
func (t *Table) Prune() {
	for past := t.past.Load(); past != nil; past = t.past.Load() {
		if past.holdsTurn() {
			t = past
		} else {
			t.past.CompareAndSwap(past, past.past.Load())
		}
	}
}

func (t *Table) holdsTurn() bool {
	if atom.Load32(&t.hasHadTurns) != 0 {
		for e := range t.entries {
			if q := e.queue(); e.hasTurn() && (q == nil || q.present() > 0) {
				return true
			}
		}
	}
	return false
}
