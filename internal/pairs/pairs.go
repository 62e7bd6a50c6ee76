// Package pairs is the bimap's protocol. One record holds a key and a value, and
// two tables point to it. A write changes both directions by one CAS on its
// status, in the manner of Harris, Fraser and Pratt's multi-word CAS:
//
//  1. Anchor. Find the current record of the key and of the value. Where there
//     is none, put a placeholder, so that there is something to own.
//  2. Own those records, by CAS on their owner, in the order of atom.Rank.
//  3. CAS the status from pending to committed. This is the instant.
//  4. Settle: move each cell on from a displaced record to its successor.
//
// Invariants:
//
//  1. A record enters a cell as a placeholder, or after its write has committed.
//     It is current until a write that owns it commits, and never again; that
//     write owns it for good. So a cell never sees a record come back.
//  2. A write commits only while it owns all its anchors, so they are all current
//     at that instant. It fails only if one has been displaced, or for a Freeze.
//     So a failure means that another operation has finished.
//  3. Whoever meets a pending write takes steps 2 and 3 for it, and whoever meets
//     a displaced record takes step 4. Owning in one order keeps helping free of
//     cycles. So a stopped goroutine holds nobody up.
//  4. A write anchors only on a record that it found in that side's cell. So a
//     reader that finds a displaced record needs at most two hops.
//  5. Steps 2 and 3 run no user code.
//
// Rejected: using the new record as its own placeholder. It saves 32 bytes of
// garbage, but a late helper could put a dead record back in a cell.
package pairs

import (
	"unsafe" // One protocol serves both directions, so records are opaque to it.

	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/hashing"
	"github.com/tandem/tandem/internal/lanes"
	"github.com/tandem/tandem/internal/table"
)

// Record is the head of a pair or a placeholder. A nil *Record is no pair.
type Record struct {
	owner unsafe.Pointer // an owner
}

type record[K, V any] struct {
	Record
	key   K
	value V
}

// side is 0 for the keys of the bimap as it was made, and 1 for its values.
type side uint8

// ledger is the part of a bimap that has no key or value type.
type ledger struct {
	journals atom.Pointer[[]*journal]
	count    lanes.Counter
}

// half is one table and its place in the bimap.
type half[K comparable] struct {
	table.Table[K]
	side side
}

// View is the pairs between two Clears, seen from one side.
type View[K, V comparable] struct {
	keys    *half[K]
	values  *half[V]
	valueAt uintptr
	ledger  *ledger
	inverse *View[V, K]
}

// New returns an empty bimap.
func New[K, V comparable](keys hashing.Identity[K], values hashing.Identity[V], capacity int) *View[K, V] {
	all := new(struct {
		forward  View[K, V]
		backward View[V, K]
		keys     half[K]
		values   half[V]
		ledger   ledger
	})
	keyAt, valueAt := unsafe.Offsetof(record[K, V]{}.key), unsafe.Offsetof(record[K, V]{}.value)
	all.keys.Init(keys, keyAt, capacity)
	all.values.Init(values, valueAt, capacity)
	all.values.side = 1
	all.forward = View[K, V]{&all.keys, &all.values, valueAt, &all.ledger, &all.backward}
	all.backward = View[V, K]{&all.values, &all.keys, keyAt, &all.ledger, &all.forward}
	return &all.forward
}

// Inverse is the same pairs from the other side.
func (v *View[K, V]) Inverse() *View[V, K] { return v.inverse }

// Identity defines the keys.
func (v *View[K, V]) Identity() *hashing.Identity[K] { return &v.keys.Identity }

// Len is exact when no write is in flight.
func (v *View[K, V]) Len() int { return v.ledger.count.Sum() }

// Key returns the key of a pair.
func (v *View[K, V]) Key(r *Record) K { return *v.keys.Key(table.Record(r)) }

// Value returns the value of a pair.
func (v *View[K, V]) Value(r *Record) V { return *(*V)(unsafe.Add(unsafe.Pointer(r), v.valueAt)) }

// newRecord lays a pair out the same way from either side.
func (v *View[K, V]) newRecord(key K, value V) *Record {
	if v.keys.side == 0 {
		return &(&record[K, V]{key: key, value: value}).Record
	}
	return &(&record[V, K]{key: value, value: key}).Record
}
