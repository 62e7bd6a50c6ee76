package pairs

import (
	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/conflict"
	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/frozen/flat"
	"github.com/tandem/tandem/internal/lockfree/table"
)

// Map is one direction of a bimap whose types are erased.
//
// Clear and Replace swap all its pairs for others. A call that is still working on the
// old pairs began before the swap, so it counts as having taken effect just before.
type Map struct {
	// State is side 0 of the pairs. It is nil until Init. In an inverse it stays nil.
	State atom.Pointer[View]
	// Original is set in an inverse, to the Map that holds its pairs.
	Original *Map
}

// Init makes m usable, unless a racing call has.
func (m *Map) Init(layout typed.Layout, keys, values hashing.Custom, capacity int) {
	m.State.CompareAndSwap(nil, newView(layout, hashing.New(layout.Types[0], keys), hashing.New(layout.Types[1], values), 0, capacity))
}

// Fill is Init with the pairs of a snapshot, for a Map that is not yet shared. layout
// must have its keys and values the same way round as c.
func (m *Map) Fill(layout typed.Layout, c *flat.Columns) { m.State.Store(filledView(layout, c, 0)) }

// filledView needs no protocol, since nobody else can see the result.
func filledView(layout typed.Layout, c *flat.Columns, capacity int) *View {
	keys, values := &c.Sides[0], &c.Sides[1]
	v := newView(layout, c.Identities[0].Reseeded(), c.Identities[1].Reseeded(), keys.Len(), capacity)
	for i := range keys.Len() {
		r := table.Record(v.newRecord(keys.At(i), values.At(i)))
		v.Table.Add(r)
		v.Inverse.Table.Add(r)
	}
	v.ledger.count.Add(keys.Len())
	return v
}

// View returns the present pairs.
func (m *Map) View() *View {
	if m.Original != nil {
		return m.Original.State.Load().Inverse
	}
	return m.State.Load()
}

// Current implements [table.Container].
func (m *Map) Current() *table.Table { return &m.View().Table }

// Clear removes every pair.
func (m *Map) Clear() {
	v := m.View().on(0)
	m.install(newView(v.ledger.layout, v.Table.Identity.Reseeded(), v.Inverse.Table.Identity.Reseeded(), 0, v.Table.Capacity()), 1)
}

// Replace makes keys and values the only pairs, unless they are not one to one.
func (m *Map) Replace(keys, values typed.Column) *conflict.Refusal {
	v := m.View()
	c := v.columnsOf(keys, values)
	if refusal := v.Distinct(c); refusal != nil {
		return refusal
	}
	if v.side != 0 {
		c = c.Inverse()
	}
	m.install(filledView(v.ledger.layout, c, v.Table.Capacity()), 0)
	return nil
}

// install replaces the pairs with next, a side 0 that is not yet shared. If it loses the
// race to another install, it does not try again: it counts as having taken effect just
// before the winner, too briefly for anybody to see.
func (m *Map) install(next *View, clears uint32) {
	if m.Original != nil {
		m = m.Original
	}
	old := m.State.Load()
	next.ledger.clears = old.ledger.clears + clears
	next.Table.Follow(&old.Table)
	next.Inverse.Table.Follow(&old.Inverse.Table)
	if m.State.CompareAndSwap(old, next) {
		next.Table.Prune()
		next.Inverse.Table.Prune()
	}
}

// Scan yields the pairs as [table.Table.Scan] does. It stops at a Clear, after which no
// key has been present for the whole scan. After a Replace it goes on with the old pairs,
// so that it never mixes them with the new.
func (m *Map) Scan(yield func(key, value typed.Ref) bool) {
	m.scan(func(v *View, r *Record) bool { return yield(v.Key(r), v.Value(r)) })
}

func (m *Map) scan(yield func(*View, *Record) bool) {
	v := m.View()
	v.Table.Scan(func(found table.Record) bool {
		r := v.resolve((*Record)(found))
		return r == nil || m.View().ledger.clears == v.ledger.clears && yield(v, r)
	})
}

// RemoveAll removes the pairs that accept accepts, and returns how many.
func (m *Map) RemoveAll(accept func(key, value typed.Ref) bool) (n int) {
	for v, r := range m.scan {
		for key := v.Key(r); r != nil && accept(v.Key(r), v.Value(r)); r = m.View().Find(key) {
			if m.View().removeRecord(key, r) {
				n++
				break
			}
		}
	}
	return n
}
