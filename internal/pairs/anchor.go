package pairs

import "github.com/tandem/tandem/internal/table"

// anchor is a key's place on one side, and what was current there.
type anchor struct {
	table.Spot
	hash uint64
	// pair is nil if the record is a placeholder, or if there is none.
	pair *Record
}

func (a *anchor) record() *Record { return (*Record)(a.Record) }

// current reports whether a pair has yet to be displaced.
func (r *Record) current() bool { return r.loadOwner().state() != committed }

// settle finds key's current record, first moving its cell on from any displaced
// one (step 4, and invariant 4). a.hash must be set.
func (t *half[K]) settle(a *anchor, key K) {
	for {
		a.Spot, a.pair = t.Seek(a.hash, key), nil
		r := a.record()
		if r == nil {
			return
		}
		o := r.loadOwner()
		if o.state() != committed {
			if !o.isPlaceholder() {
				a.pair = r
			}
			return
		}
		next := o.write().successor(r, t.side)
		if t.Swap(a.hash, &a.Spot, table.Record(next)) && next == nil {
			t.Tidy(a.hash, &a.Spot)
		}
	}
}

// advance moves a's cell on to the pair that has displaced its record.
func (t *half[K]) advance(a *anchor, next *Record) {
	if !t.Swap(a.hash, &a.Spot, table.Record(next)) {
		t.settle(a, *t.Key(table.Record(next)))
	}
}

// evict takes a displaced pair out of this side.
func (t *half[K]) evict(r *Record) {
	key := *t.Key(table.Record(r))
	t.settle(&anchor{hash: t.Identity.Hash(key)}, key)
}

// occupy puts a placeholder for key in a's empty place (step 1). blank is a
// zeroed record that nobody else has seen.
func (t *half[K]) occupy(a *anchor, key K, blank *Record) bool {
	blank.owner = vacant.p
	*t.Key(table.Record(blank)) = key
	if !t.Swap(a.hash, &a.Spot, table.Record(blank)) {
		return false
	}
	t.Tidy(a.hash, &a.Spot)
	return true
}

// sweep removes key's placeholder, if it has one, for a write that has given up.
// A write that is about to try again must not sweep: two could undo each other's
// anchors for ever. For the same reason it removes only the first that it finds;
// a later one is the business of the write that put it there.
func (t *half[K]) sweep(l *ledger, key K) {
	a := anchor{hash: t.Identity.Hash(key)}
	t.settle(&a, key)
	for first := a.Record; first != nil && a.Record == first && a.pair == nil; t.settle(&a, key) {
		switch o := a.record().loadOwner(); o.state() {
		case pending:
			l.drive(o.write())
		case failed:
			a.record().swapOwner(o, retired)
		}
	}
}

// add enters a pair in a table that is not yet shared.
func (t *half[K]) add(key K, r *Record) {
	h := t.Identity.Hash(key)
	s := t.Seek(h, key)
	for !t.Swap(h, &s, table.Record(r)) {
		s = t.Seek(h, key)
	}
	t.Tidy(h, &s)
}
