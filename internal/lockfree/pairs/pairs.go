// Package pairs is the bimap's protocol. One record holds a key and a value, and
// two tables point to it. A write changes both directions by one CAS.
//
// A write first tries the quick way, once (quick.go). That makes one allocation or
// none, but any rival may abort it. It then takes the helped way, which is lock-free,
// in the manner of Harris, Fraser and Pratt's multi-word CAS:
//
//  1. Anchor. Find the current record of the key and of the value. Where there
//     is none, put a placeholder, so that there is something to own.
//  2. Own those records, by CAS on their owner, in the order of atom.Rank.
//  3. CAS the write's status from pending to committed. The write takes effect at
//     this instant, and the records that it owns are displaced.
//  4. Settle: in each cell, replace the displaced record with its successor, which
//     is the new pair or nothing.
//
// Invariants:
//
//  1. A record enters a cell either before it is current, put there once by the
//     call that made it, or as a successor. It is current until a write that owns
//     it commits, and never again. So a cell never sees a record come back.
//  2. A write commits only while it owns all its anchors, so they are all current
//     at that instant. A helped write fails only if one has been displaced, or for
//     a Freeze. So its failure means that another operation has got further.
//  3. Whoever meets a pending write decides it: by taking steps 2 and 3 for a helped
//     one, and by aborting a quick one. Whoever meets a displaced record settles it.
//     Owning in one order keeps helping free of cycles. So a stopped goroutine holds
//     nobody up.
//  4. A write gives a record a successor on one side only after finding the record
//     in that side's cell. So if a record entered a cell after a reader began, and
//     has since got a successor there, then it was current while the reader ran.
//  5. Steps 2 and 3 run no user code.
//  6. Once a displaced pair is out of both tables, its writer cuts the link to its
//     successor. Otherwise a paused caller that holds one pair would keep every
//     later one alive. A reader that finds the link cut looks in the table again.
//
// Rejected: the quick way alone, with back-off. Two writers could abort each other
// for ever.
package pairs

import (
	"unsafe" // One protocol serves both directions and all types, so records are opaque to it.

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/lockfree/lanes"
	"github.com/tandem/tandem/internal/lockfree/table"
)

// Record is the head of a [typed.Pair], which is a pair or a placeholder. A nil
// *Record is no pair.
type Record struct {
	owner unsafe.Pointer // an owner
}

// Claim is a Record as code outside this package reads it: just the owner. While it is
// nil, the record is a current pair. Otherwise the reader must call [View.Resolve].
type Claim = atom.Pointer[byte]

// side is 0 for the keys of the bimap as it was made, and 1 for its values.
type side uint8

// ledger is what the two sides of a bimap share.
type ledger struct {
	layout   typed.Layout
	journals atom.Pointer[[]*journal]
	// freezes counts the snapshots in progress, which shut the quick way.
	freezes uint32
	// clears is how many times the bimap had been cleared when this ledger was made. It
	// lets a scan tell a Clear from a Replace.
	clears uint32
	count  lanes.Counter
}

// View is the pairs between two Clears or Replaces, seen from one side.
type View struct {
	Table   table.Table
	Inverse *View
	ledger  *ledger
	ValueAt uint32
	side    side
}

// newView returns side 0 of an empty bimap. See [table.Table.Init] for the sizes.
func newView(layout typed.Layout, keys, values hashing.Identity, size, capacity int) *View {
	all := new(struct {
		views  [2]View
		ledger ledger
	})
	all.ledger.layout = layout
	for s, identity := range [2]hashing.Identity{keys, values} {
		v := &all.views[s]
		v.Table.Init(identity, layout.At[s], size, capacity)
		v.Inverse, v.ledger, v.ValueAt, v.side = &all.views[1-s], &all.ledger, uint32(layout.At[1-s]), side(s)
	}
	return &all.views[0]
}

// on returns the view of v's pairs from a side.
func (v *View) on(s side) *View {
	if v.side == s {
		return v
	}
	return v.Inverse
}

// Len is exact when no write is in flight.
func (v *View) Len() int { return v.ledger.count.Sum() }

// Key returns the key of a pair.
func (v *View) Key(r *Record) typed.Ref { return v.Table.Key(table.Record(r)) }

// Value returns the value of a pair.
func (v *View) Value(r *Record) typed.Ref { return unsafe.Add(unsafe.Pointer(r), v.ValueAt) }

// newRecord lays a pair out the same way from either side. value may be nil.
func (v *View) newRecord(key, value typed.Ref) *Record {
	if v.side != 0 {
		key, value = value, key
	}
	return (*Record)(v.ledger.layout.New(key, value))
}

func (v *View) hasNaN(key, value typed.Ref) bool {
	return v.Table.Identity.IsNaN(key) || v.Inverse.Table.Identity.IsNaN(value)
}
