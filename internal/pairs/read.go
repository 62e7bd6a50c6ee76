package pairs

import (
	"fmt"

	"github.com/tandem/tandem/internal/table"
)

// resolve answers for a record that a reader has found on one side: a pair that
// was current at some instant since, or nil. It is wait-free and writes nothing.
func (r *Record) resolve(s side) *Record {
	for range 2 {
		o := r.loadOwner()
		if o.state() != committed {
			if o.isPlaceholder() {
				return nil
			}
			return r
		}
		if r = o.write().successor(r, s); r == nil {
			return nil
		}
	}
	// The second write anchored in the cell after the reader had looked there,
	// so its pair was current when it committed (invariant 4).
	return r
}

// Find returns the pair with a key, or nil.
//
//go:noinline
func (v *View[K, V]) Find(key K) *Record { return v.FindInline(key) }

// FindInline is Find, in the manner of [table.Table.FindInline].
func (v *View[K, V]) FindInline(key K) *Record {
	return func() *Record {
		r := (*Record)(v.keys.FindInline(key))
		if r == nil || r.loadOwner().p == nil {
			return r
		}
		return r.resolve(v.keys.side)
	}()
}

// Block is the most keys that FindBlock takes.
const Block = table.Block

// FindBlock is Find for several keys, with their cache misses overlapped.
func (v *View[K, V]) FindBlock(pairs *[Block]*Record, keys []K) {
	var found [Block]table.Record
	v.keys.FindBlock(&found, keys)
	for i := range keys {
		r := (*Record)(found[i])
		if r != nil && r.loadOwner().p != nil {
			r = r.resolve(v.keys.side)
		}
		pairs[i] = r
	}
}

// Scan yields the pairs as [table.Table.Scan] does.
func (v *View[K, V]) Scan(yield func(*Record) bool) {
	v.keys.Scan(func(found table.Record) bool {
		r := (*Record)(found).resolve(v.keys.side)
		return r == nil || yield(r)
	})
}

// Check tests the invariants of a bimap in which every call has returned.
func (v *View[K, V]) Check() error {
	if v.ledger.journals.Load() != nil {
		return fmt.Errorf("a journal is still registered")
	}
	if err := v.checkSide(); err != nil {
		return err
	}
	return v.inverse.checkSide()
}

func (v *View[K, V]) checkSide() error {
	n := 0
	for found := range v.keys.Scan {
		r := (*Record)(found)
		if r.loadOwner().p != nil {
			return fmt.Errorf("the record of %v is a placeholder, or still owned", v.Key(r))
		}
		if v.values.Find(v.Value(r)) != found {
			return fmt.Errorf("the pair of %v and %v is on one side only", v.Key(r), v.Value(r))
		}
		n++
	}
	if n != v.Len() {
		return fmt.Errorf("%d pairs, but a count of %d", n, v.Len())
	}
	return v.keys.Check()
}
