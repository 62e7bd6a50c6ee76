package multiindex

import (
	"cmp"
	"iter"
	"slices"
)

// Diff is how one view differs from an earlier one, with rows matched by a unique
// key. Each list is in insertion order, and has a row once for each of its keys.
type Diff[T any] struct {
	Added   []T // their key is only in the later view
	Removed []T // their key is only in the earlier view
	Changed []Change[T]
}

// Change is the different rows that two views have under one key.
type Change[T any] struct{ Old, New T }

// Empty reports whether there is no difference.
func (d Diff[T]) Empty() bool { return len(d.Added)+len(d.Removed)+len(d.Changed) == 0 }

// Diff compares two views by this index's key, leaving out rows that have none.
// equal says whether two rows with one key are the same; if it is nil, any row
// that was written again counts as changed.
//
// It skips what the views share, so between versions of one table its time follows
// the number of changes. It never waits.
func (x *UniqueIndex[T, K]) Diff(before, after View[T], equal func(a, b T) bool) Diff[T] {
	return diff(before.view(), after.view(), equal, x.find, func(v, other *version[T]) iter.Seq[entry[T, K]] {
		return x.entries(v).Unshared(x.entries(other))
	})
}

// Diff is [UniqueIndex.Diff], but visits every row. It never waits.
func (x *OrderedUniqueIndex[T, K]) Diff(before, after View[T], equal func(a, b T) bool) Diff[T] {
	return diff(before.view(), after.view(), equal, x.find, func(v, _ *version[T]) iter.Seq[entry[T, K]] {
		return x.entries(v).All()
	})
}

// diff needs suspects to cover the entries that v has and other lacks.
func diff[T, K any](before, after *version[T], equal func(a, b T) bool,
	find func(*version[T], K) *record[T], suspects func(v, other *version[T]) iter.Seq[entry[T, K]],
) Diff[T] {
	// differing pairs records of v with whatever else other has under their keys.
	differing := func(v, other *version[T]) (pairs [][2]*record[T]) {
		for e := range suspects(v, other) {
			if match := find(other, e.key); match != e.rec {
				pairs = append(pairs, [2]*record[T]{e.rec, match})
			}
		}
		slices.SortFunc(pairs, func(a, b [2]*record[T]) int { return cmp.Compare(a[0].serial, b[0].serial) })
		return pairs
	}
	var d Diff[T]
	for _, p := range differing(before, after) {
		if p[1] == nil {
			d.Removed = append(d.Removed, p[0].row)
		}
	}
	for _, p := range differing(after, before) {
		if rec, old := p[0], p[1]; old == nil {
			d.Added = append(d.Added, rec.row)
		} else if equal == nil || !equal(old.row, rec.row) {
			d.Changed = append(d.Changed, Change[T]{old.row, rec.row})
		}
	}
	return d
}

// Equal reports whether two views hold the same rows, each as often, and in the
// same order under every sequenced index that both have. Insertion order does not
// count. For rows that are not comparable, ask whether a [Diff] is empty. It never
// waits.
func Equal[T comparable](a, b View[T]) bool {
	v, w := a.view(), b.view()
	if v.rows.Len() != w.rows.Len() {
		return false
	}
	unmatched := make(map[T]int, v.rows.Len())
	for rec := range v.rows.All() {
		unmatched[rec.row]++
	}
	for rec := range w.rows.All() {
		if unmatched[rec.row] == 0 {
			return false
		}
		unmatched[rec.row]--
	}
	for slot, x := range v.schema.indexes {
		if other := slices.Index(w.schema.indexes, x); x.sequenced && other >= 0 &&
			!slices.Equal(v.rowsInSequence(slot), w.rowsInSequence(other)) {
			return false
		}
	}
	return true
}

func (v *version[T]) rowsInSequence(slot int) []T {
	return slices.Collect(mapped(rootAt[sequence[T]](v, slot).Items().All(), (*record[T]).value))
}
