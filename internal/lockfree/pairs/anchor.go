package pairs

import (
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/lockfree/table"
)

// anchor is a key's place on one side, and what was current there.
type anchor struct {
	table.Spot
	hash uint64
	// pair is nil if the record is a placeholder, or if there is none.
	pair *Record
}

func (v *View) anchorFor(key typed.Ref) anchor { return anchor{hash: v.Table.Identity.Hash(key)} }

func (a *anchor) record() *Record { return (*Record)(a.Record()) }

// current reports whether a pair has yet to be displaced.
func (r *Record) current() bool { return r.loadOwner().state() != committed }

// settle points a at key's current record, if there is one. On the way it aborts a
// nascent record, and replaces a displaced one with its successor (step 4, and invariant
// 4). a.hash must be set.
func (v *View) settle(a *anchor, key typed.Ref) {
	for {
		a.Spot, a.pair = v.Table.Seek(a.hash, key), nil
		r := a.record()
		if r == nil {
			return
		}
		switch o := r.loadOwner(); {
		case o == nascent: // invariant 7
			r.abort()
		case o.p == nil || o.state() != committed:
			if !o.isPlaceholder() {
				a.pair = r
			}
			return
		default:
			// A link is cut only once its record is out of both tables (invariant 6). So
			// if it is cut, the cell has moved on since the Seek, and it is enough to
			// look again.
			if next := o.successor(r, v.side); next != forgotten {
				v.moveOn(a, next)
			}
		}
	}
}

// moveOn tries to put next, which may be nil, in the place of a's displaced record.
func (v *View) moveOn(a *anchor, next *Record) bool {
	if !v.Table.Swap(a.hash, &a.Spot, table.Record(next)) {
		return false
	}
	if next == nil {
		v.Table.Tidy(a.hash, &a.Spot)
	}
	return true
}

// advance makes sure that a's cell has moved on from its displaced record to next,
// which may be nil.
func (v *View) advance(a *anchor, next *Record) {
	switch r := a.record(); {
	case r == next: // a quick write has put it there
		v.Table.Tidy(a.hash, &a.Spot)
	case !v.moveOn(a, next):
		v.settle(a, v.Key(r))
	}
}

// evict takes r, which is displaced and has no successor here, out of this side.
// h is the hash of its key.
func (v *View) evict(r *Record, h uint64) {
	a := anchor{Spot: v.Table.Seek(h, v.Key(r)), hash: h}
	// The cell may still hold a record that r displaced. Then settle takes it past both.
	if a.record() != r || !v.moveOn(&a, nil) {
		v.settle(&a, v.Key(r))
	}
}

// occupy puts a placeholder for key in a's place, if that is empty (step 1).
func (v *View) occupy(a *anchor, key typed.Ref) bool {
	if a.Record() != nil {
		return true
	}
	blank := v.newRecord(key, nil)
	blank.owner = vacant.p
	if !v.Table.Swap(a.hash, &a.Spot, table.Record(blank)) {
		return false
	}
	v.Table.Tidy(a.hash, &a.Spot)
	return true
}

// sweep removes key's placeholder, if it has one, for a write that has given up. A write
// that is about to try again must not sweep, or two writes could remove each other's
// anchors for ever. For the same reason sweep removes only the first placeholder that it
// finds, and leaves a later one to the write that put it there.
func (v *View) sweep(key typed.Ref) {
	a := v.anchorFor(key)
	v.settle(&a, key)
	for first := a.record(); first != nil && a.record() == first && a.pair == nil; v.settle(&a, key) {
		switch o := first.loadOwner(); o.state() {
		case pending:
			v.ledger.decide(first, o)
		case failed:
			first.swapOwner(o, retired)
		}
	}
}
