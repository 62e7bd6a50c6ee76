package pairs

// This file is the quick way to write. In it, the new record serves as its own placeholder
// and its own status. Invariants 7 and 8 are about it.

import (
	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/lockfree/table"
)

func (r *Record) abort() { r.change(abortStep, pendingOwner, abandonedOwner) }

// quiet reports whether no Freeze is in progress.
func (l *ledger) quiet() bool { return atom.Load32(&l.freezes) == 0 }

// sidesOf returns the sides on which a write replaces r. Here and elsewhere, atKey and
// atValue are the positions of the write's key and of its value.
func (v *View) sidesOf(r *Record, atKey, atValue *position) (sides sideSet) {
	if atKey.pair == r {
		sides |= v.side.set()
	}
	if atValue.pair == r {
		sides |= v.Inverse.side.set()
	}
	return sides
}

// putQuickly tries to write next, a record that nobody has seen (steps 1 to 3).
func (v *View) putQuickly(atKey, atValue *position, next *Record) (done bool) {
	next.owner = pendingOwner.word
	defer func() {
		if !done { // also if a Hasher panics
			v.withdraw(atKey, atValue, next)
		}
	}()
	if !v.install(atKey, next, v.sidesOf(atKey.pair, atKey, atValue)) {
		return false
	}
	samePair := atValue.pair != nil && atValue.pair == atKey.pair
	if !samePair && !v.Inverse.install(atValue, next, v.Inverse.side.set()) {
		return false
	}
	if !v.ledger.quiet() { // invariant 8
		return false
	}
	return next.change(commitStep, pendingOwner, freeOwner)
}

// install tries to install a pending record tentatively at p.
func (v *View) install(p *position, next *Record, sides sideSet) bool {
	if p.pair != nil {
		return p.pair.change(installStep, freeOwner, succeededBy(next, sides))
	}
	return p.Record() == nil && v.Table.Swap(p.hash, &p.Spot, table.Record(next))
}

// withdraw takes back the installs of a quick write that has failed.
func (v *View) withdraw(atKey, atValue *position, next *Record) {
	next.abort()
	for _, r := range [...]*Record{atKey.pair, atValue.pair} {
		if r != nil {
			r.change(withdrawStep, succeededBy(next, v.sidesOf(r, atKey, atValue)), freeOwner)
		}
	}
	if atKey.record() == next {
		v.settle(atKey, v.Key(next))
	}
	if atValue.record() == next {
		v.Inverse.settle(atValue, v.Value(next))
	}
}

// deleteQuickly tries to delete a pair by one CAS. That leaves nothing for a Freeze to meet,
// so a Freeze checks for such deletes afterwards (invariant 12).
func (v *View) deleteQuickly(r *Record) bool {
	return v.ledger.quiet() && r.change(deleteStep, freeOwner, deletedOwner)
}
