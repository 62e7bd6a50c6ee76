package multiindex

import (
	"iter"

	"github.com/tandem/tandem/internal/ranked"
)

// Range is a stretch of an [OrderedIndex]. It is an immutable description that
// holds no rows, so it can be kept and used on any table that has the index.
//
// Each bound narrows the range and none widens it. Bounds that cross, or a NaN
// bound, leave it empty. Finding a bound takes O(log n).
type Range[T any, K any] struct {
	index  *OrderedIndex[T, K]
	bounds *bound[T, K]
}

// bound is one of a chain of limits.
type bound[T, K any] struct {
	// admits returns the positions that are within this limit: lo to hi-1.
	admits func(v *version[T], entries ranked.Tree[entry[T, K]]) (lo, hi int)
	next   *bound[T, K]
}

// edge is the side on which a bound limits a range, and whether it is inclusive.
type edge int

const (
	atLeast edge = iota
	above
	atMost
	below
)

// cutsAfter reports whether the cut falls after what the bound names.
func (e edge) cutsAfter() bool { return e == above || e == atMost }

// keeps returns the positions that a cut leaves of n.
func (e edge) keeps(cut, n int) (lo, hi int) {
	if e == atLeast || e == above {
		return cut, n
	}
	return 0, cut
}

func (r Range[T, K]) narrow(admits func(*version[T], ranked.Tree[entry[T, K]]) (lo, hi int)) Range[T, K] {
	return Range[T, K]{r.index, &bound[T, K]{admits, r.bounds}}
}

func (r Range[T, K]) byLocator(e edge, locate func(K) int) Range[T, K] {
	return r.narrow(func(_ *version[T], entries ranked.Tree[entry[T, K]]) (int, int) {
		return e.keeps(entries.Search(func(at entry[T, K]) bool {
			c := locate(at.key)
			return c > 0 || c == 0 && !e.cutsAfter()
		}), entries.Len())
	})
}

func (r Range[T, K]) byKey(e edge, key K) Range[T, K] {
	x := r.index
	if x.isNaN(key) {
		return r.byRow(e, Ref[T]{})
	}
	return r.byLocator(e, func(at K) int { return x.compare(at, key) })
}

func (r Range[T, K]) byRow(e edge, row Ref[T]) Range[T, K] {
	x := r.index
	return r.narrow(func(v *version[T], entries ranked.Tree[entry[T, K]]) (int, int) {
		var buf [1]K
		rec := row.in(v)
		keys := filedUnder(rec, x.slot(v), &buf)
		if len(keys) == 0 {
			return 0, 0
		}
		cut := x.position(entries, keys[0], rec)
		if e.cutsAfter() {
			cut++
		}
		return e.keeps(cut, entries.Len())
	})
}

// AtLeast narrows r to keys from key up.
func (r Range[T, K]) AtLeast(key K) Range[T, K] { return r.byKey(atLeast, key) }

// Above narrows r to keys greater than key.
func (r Range[T, K]) Above(key K) Range[T, K] { return r.byKey(above, key) }

// AtMost narrows r to keys up to and including key.
func (r Range[T, K]) AtMost(key K) Range[T, K] { return r.byKey(atMost, key) }

// Below narrows r to keys less than key.
func (r Range[T, K]) Below(key K) Range[T, K] { return r.byKey(below, key) }

// Within narrows r to the keys for which locate is zero, such as those with some
// prefix. It must be negative for the keys before them, and positive for those after.
func (r Range[T, K]) Within(locate func(K) int) Range[T, K] {
	return r.byLocator(atLeast, locate).byLocator(atMost, locate)
}

// From narrows r to a row, which any index may name, and the rows that follow it
// here. Unlike a key, a row has an exact place among ties; one with several keys
// stands at its lowest. If the row is missing or has no key, the range is empty.
func (r Range[T, K]) From(row Ref[T]) Range[T, K] { return r.byRow(atLeast, row) }

// After is From without the row itself.
func (r Range[T, K]) After(row Ref[T]) Range[T, K] { return r.byRow(above, row) }

// Through is the counterpart of From: a row and the rows that precede it.
func (r Range[T, K]) Through(row Ref[T]) Range[T, K] { return r.byRow(atMost, row) }

// Before is Through without the row itself.
func (r Range[T, K]) Before(row Ref[T]) Range[T, K] { return r.byRow(below, row) }

// span returns the index's entries, and r's positions among them: lo to hi-1.
func (r Range[T, K]) span(v *version[T]) (entries ranked.Tree[entry[T, K]], lo, hi int) {
	entries = r.index.entries(v)
	hi = entries.Len()
	for b := r.bounds; b != nil; b = b.next {
		from, to := b.admits(v, entries)
		lo, hi = max(lo, from), min(hi, to)
	}
	return entries, lo, max(lo, hi)
}

// All yields the rows in r at one instant, lowest key first. It never waits.
func (r Range[T, K]) All(v View[T]) iter.Seq[T] {
	return scan(r.index.declaration, v, func(v *version[T]) iter.Seq[T] {
		entries, lo, hi := r.span(v)
		return mapped(entries.Forward(lo, hi), entry[T, K].row)
	})
}

// Backward yields what All does, in reverse. It never waits.
func (r Range[T, K]) Backward(v View[T]) iter.Seq[T] {
	return scan(r.index.declaration, v, func(v *version[T]) iter.Seq[T] {
		entries, lo, hi := r.span(v)
		return mapped(entries.Backward(lo, hi), entry[T, K].row)
	})
}

// First returns the row that All starts with. It never waits.
func (r Range[T, K]) First(v View[T]) (T, bool) { return r.RefAt(0).Get(v) }

// Last returns the row that All ends with. It never waits.
func (r Range[T, K]) Last(v View[T]) (row T, ok bool) {
	entries, lo, hi := r.span(v.view())
	if lo == hi {
		return row, false
	}
	return entries.At(hi - 1).row(), true
}

// Count returns how many rows All yields, without visiting them. It never waits.
func (r Range[T, K]) Count(v View[T]) int {
	_, lo, hi := r.span(v.view())
	return hi - lo
}

// RefAt names the row at position i of All, from 0.
func (r Range[T, K]) RefAt(i int) Ref[T] {
	return Ref[T]{func(v *version[T]) *record[T] {
		if entries, lo, hi := r.span(v); i >= 0 && i < hi-lo {
			return entries.At(lo + i).rec
		}
		return nil
	}}
}

// DeleteAll takes the rows in r out of every index at one instant, and returns
// each once. It waits for other writers.
func (r Range[T, K]) DeleteAll(w Writer[T]) []T {
	return removeAll(w, func(v *version[T]) iter.Seq[*record[T]] {
		entries, lo, hi := r.span(v)
		return mapped(entries.Forward(lo, hi), entry[T, K].record)
	})
}
