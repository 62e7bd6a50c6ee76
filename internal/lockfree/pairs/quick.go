package pairs

// In a quick write the new record is its own placeholder and its own status. It is
// nascent while its writer, and nobody else, stakes it on each side: by putting it
// in an empty cell, or by naming it the heir of the pair that is there. One CAS
// then makes it an ordinary pair, which displaces those that named it.
//
// Invariants:
//
//  7. A nascent record is either born or aborted, by one CAS on its owner. Nobody
//     anchors on it before that, and no helper stakes it. So stakes need no order,
//     and none is made twice.
//  8. A quick write commits only if it saw no Freeze in progress after it had made
//     its stakes. So a Freeze that begins later finds those stakes in its scan, and
//     aborts the write if it is still pending.
//
// A quick delete is one CAS and leaves no stake for a Freeze to meet. So a Freeze
// checks for such deletes afterwards (invariant 12).

import (
	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/lockfree/table"
)

func (r *Record) abort() { r.swapOwner(nascent, retired) }

func (l *ledger) quiet() bool { return atom.Load32(&l.freezes) == 0 }

// sidesOf returns the marks of the sides on which a write replaces r. Here and elsewhere,
// k is the write's anchor for the key, and x its anchor for the value.
func (v *View) sidesOf(r *Record, k, x *anchor) (sides int) {
	if k.pair == r {
		sides |= v.side.mark()
	}
	if x.pair == r {
		sides |= v.Inverse.side.mark()
	}
	return sides
}

// propose tries to write next, a record that nobody has seen, at two anchors.
func (v *View) propose(k, x *anchor, next *Record) (born bool) {
	next.owner = nascent.p
	defer func() {
		if !born { // also if a Hasher panics
			v.withdraw(k, x, next)
		}
	}()
	return v.stake(k, next, v.sidesOf(k.pair, k, x)) &&
		(x.pair != nil && x.pair == k.pair || v.Inverse.stake(x, next, v.Inverse.side.mark())) &&
		v.ledger.quiet() && // invariant 8
		next.swapOwner(nascent, owner{})
}

func (v *View) stake(a *anchor, next *Record, sides int) bool {
	if a.pair != nil {
		return a.pair.swapOwner(owner{}, heirOn(sides, next))
	}
	return a.Record() == nil && v.Table.Swap(a.hash, &a.Spot, table.Record(next))
}

// withdraw takes back the stakes of a quick write that has failed.
func (v *View) withdraw(k, x *anchor, next *Record) {
	next.abort()
	for _, r := range [...]*Record{k.pair, x.pair} {
		if r != nil {
			r.swapOwner(heirOn(v.sidesOf(r, k, x), next), owner{})
		}
	}
	if k.record() == next {
		v.settle(k, v.Key(next))
	}
	if x.record() == next {
		v.Inverse.settle(x, v.Value(next))
	}
}
