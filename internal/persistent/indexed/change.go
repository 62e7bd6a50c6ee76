package indexed

import (
	"cmp"
	"slices"

	"github.com/tandem/tandem/internal/persistent/ranked"
)

// step is one thing that a change will do to one index.
type step struct {
	// In a sorted index, item goes in at place, or if its Ptr is nil what is there goes
	// out. In a hashed one, item is an entry and its hash, and place is as for file.
	item          ranked.Item
	column, place int
}

// Change adds a row as the newest, unless it is nil, and removes the distinct rows in
// leaving. The caller has made sure that no unique key is then held twice.
func (tx *Tx) Change(row Row, leaving ...Row) { tx.change(row, leaving, false) }

// change is the only path by which rows come and go. With inPlace, row takes the serial
// and the places of the one that leaves.
func (tx *Tx) change(row Row, leaving []Row, inPlace bool) {
	if row == nil && len(leaving) == 0 {
		return
	}
	v := tx.version
	if inPlace {
		*field[uint64](row, v.Schema.serialAt) = v.Schema.serial(leaving[0])
	} else if row != nil {
		*field[uint64](row, v.Schema.serialAt) = v.serial + 1
	}
	steps := v.decide(make([]step, 0, 8), row, leaving, inPlace)
	v, e := tx.own(1 + len(leaving))
	v.apply(e, steps, row, leaving, inPlace)
}

// decide asks the user's code all that a change needs to know, and changes nothing.
func (v *Version) decide(steps []step, row Row, leaving []Row, inPlace bool) []step {
	for i := range v.Schema.columns {
		c, r, start := &v.Schema.columns[i], &v.roots[i], len(steps)
		if c.kind == sorted {
			for _, old := range leaving {
				for entries, j := c.entries(old), 0; j < entries.len; j++ {
					steps = append(steps, step{column: i, place: c.position(r.sorted, entries.at(j))})
				}
			}
		}
		entries := c.entries(row)
		for j := entries.len - 1; j >= 0; j-- {
			steps = append(steps, c.decide(i, r, entries.at(j), inPlace))
		}
		// From the back, so that no step moves the place of a later one. At one place, a
		// removal stays ahead of insertions, and a higher key ahead of a lower.
		if c.kind == sorted && len(steps) > start+1 {
			slices.SortStableFunc(steps[start:], func(a, b step) int { return cmp.Compare(b.place, a.place) })
		}
	}
	return steps
}

func (c *column) decide(column int, r *root, entry Ref, inPlace bool) step {
	s, key := step{ranked.Item{Ptr: entry}, column, -1}, c.key(entry)
	if c.kind == hashed {
		s.item.Word = c.hash(entry)
		if !c.Unique {
			_, s.place = c.slotOf(r.hashed, s.item.Word, key)
		}
		return s
	}
	serial := uint64(afterTies) // the newest row need not visit its ties to know its place
	if c.Unique {
		serial = beforeTies // the place of a holder, which leaves
	} else if inPlace {
		serial = c.serial(entry)
	}
	s.item.Word = c.order.word(key)
	_, s.place = c.place(r.sorted, key, serial)
	return s
}

// apply runs none of the user's code, and cannot fail.
func (v *Version) apply(e ranked.Edit, steps []step, row Row, leaving []Row, inPlace bool) {
	for i := 0; i < len(steps); i++ {
		s := steps[i]
		c, r := &v.Schema.columns[s.column], &v.roots[s.column]
		switch {
		case c.kind == hashed:
			// Ahead of any removal, which could move a key's place among those of its hash.
			c.file(e, r, s.item.Word, s.place, s.item.Ptr, leaving)
		case s.item.Ptr != nil:
			r.sorted.Insert(e, s.place, s.item)
		case i+1 < len(steps) && steps[i+1].column == s.column && steps[i+1].place == s.place:
			i++
			r.sorted.Set(e, s.place, steps[i].item)
		default:
			r.sorted.Delete(e, s.place)
		}
	}
	for _, old := range leaving {
		if inPlace {
			v.replace(e, old, row)
		} else {
			v.replace(e, old, nil)
		}
	}
	if row == nil || inPlace {
		return
	}
	v.serial++
	for i := range v.Schema.columns {
		if v.Schema.columns[i].kind == sequenced {
			v.roots[i].sequence.Insert(e, v.Len(), ranked.Item{Word: v.serial, Ptr: row})
		}
	}
	v.rows.Append(e, v.serial, row)
}

// replace takes old out of the hashed indexes, and gives its places in the log and the
// sequences to row, if that is not nil.
func (v *Version) replace(e ranked.Edit, old, row Row) {
	serial := v.Schema.serial(old)
	for i := range v.Schema.columns {
		c, r := &v.Schema.columns[i], &v.roots[i]
		switch {
		case c.kind == hashed:
			for entries, j := c.entries(old), 0; j < entries.len; j++ {
				c.unfile(e, r, entries.at(j))
			}
		case c.kind == sequenced && row != nil:
			r.sequence.Replace(e, ranked.Item{Word: serial, Ptr: row})
		case c.kind == sequenced:
			r.sequence.Delete(e, r.sequence.Position(serial))
		}
	}
	v.rows.Replace(e, serial, old, row)
}
