package pairs

import (
	"errors"
	"fmt"

	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/lockfree/table"
)

// Find returns the pair with a key, or nil. It is wait-free and writes nothing.
func (v *View) Find(key typed.Ref) *Record {
	r := (*Record)(v.Table.Find(key))
	if r != nil && r.loadOwner().p != nil {
		return v.resolve(r)
	}
	return r
}

// Resolve takes what a lookup in v's table has just found, which may be nil. It returns
// the key's value, or nil if the key is not bound.
func (v *View) Resolve(found table.Record) typed.Ref {
	r := (*Record)(found)
	if r != nil && r.loadOwner().p != nil {
		r = v.resolve(r)
	}
	if r == nil {
		return nil
	}
	return v.Value(r)
}

// HasPair reports whether key is bound to value.
func (v *View) HasPair(key, value typed.Ref) bool {
	r := v.Find(key)
	return r != nil && v.Inverse.Table.Identity.Equal(v.Value(r), value)
}

// resolve takes a record that a reader found in v's table, and which may be displaced or
// a placeholder. It returns the pair that the key had at some instant during the read, or
// nil if it had none.
func (v *View) resolve(r *Record) *Record {
	next, displaced := r.fate(v.side)
	if !displaced {
		return next
	}
	if next == forgotten {
		next = (*Record)(v.Table.Find(v.Key(r)))
	}
	if next == nil {
		return nil
	}
	// next entered the cell after r was seen there, or has yet to. So if next has a
	// successor of its own, it was still current at some instant of this read (invariant
	// 4), and there is no need to follow the chain. If it was displaced with no
	// successor, the key was unbound at some instant of this read.
	if o := next.loadOwner(); o.isPlaceholder() || o.state() == committed && o.successor(next, v.side) == nil {
		return nil
	}
	return next
}

// fate returns r's successor if r is displaced. Otherwise it returns r, or nil for
// a placeholder.
func (r *Record) fate(s side) (next *Record, displaced bool) {
	switch o := r.loadOwner(); {
	case o.state() == committed:
		return o.successor(r, s), true
	case o.isPlaceholder():
		return nil, false
	}
	return r, false
}

// Block is the most keys that GetBlock takes.
const Block = table.Block

// GetBlock finds the values of len(values) keys from start on, or nil, with their
// cache misses overlapped.
func (v *View) GetBlock(values []typed.Ref, keys *typed.Column, start int) {
	v.Table.FindBlock(values, keys, start)
	for i, found := range values {
		values[i] = v.Resolve(found)
	}
}

// Check tests the invariants of a bimap in which every call has returned.
func (v *View) Check() error {
	if v.ledger.journals.Load() != nil || !v.ledger.quiet() {
		return errors.New("a Freeze is still registered")
	}
	return errors.Join(v.checkSide(), v.Inverse.checkSide())
}

func (v *View) checkSide() error {
	n := 0
	for found := range v.Table.Scan {
		r := (*Record)(found)
		if r.loadOwner().p != nil {
			return errors.New("a record is a placeholder, or still owned")
		}
		if v.Inverse.Table.Find(v.Value(r)) != found {
			return errors.New("a pair is on one side only")
		}
		n++
	}
	if n != v.Len() {
		return fmt.Errorf("%d pairs, but a count of %d", n, v.Len())
	}
	return v.Table.Check()
}
