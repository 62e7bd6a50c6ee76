package multiindex

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/tandem/tandem/internal/ranked"
)

// OrderedIndex keeps rows sorted by key, and rows with equal keys in insertion
// order. Its methods are those of a [Range] with no bounds.
type OrderedIndex[T any, K any] struct {
	*declaration[T]
	keys    Keys[T, K]
	compare func(a, b K) int
	isNaN   func(K) bool
	unique  bool
}

// Ordered declares a sorted index of one key a row, which rows may share.
func Ordered[T any, K cmp.Ordered](name string, key func(T) K) *OrderedIndex[T, K] {
	x := OrderedBy(name, One(key), cmp.Compare[K])
	x.isNaN = isNaN[K]
	return x
}

// OrderedBy is [Ordered] for any number of keys a row, in the order of compare,
// which follows the convention of [cmp.Compare]. A row stands once under each of
// its keys.
func OrderedBy[T, K any](name string, keys Keys[T, K], compare func(a, b K) int) *OrderedIndex[T, K] {
	keys.mustBeSet(name)
	if compare == nil {
		panic(fmt.Sprintf("multiindex: index %q has no compare function", name))
	}
	x := &OrderedIndex[T, K]{keys: keys, compare: compare, isNaN: func(k K) bool { return compare(k, k) != 0 }}
	x.declaration = &declaration[T]{name: name, swap: x.refile}
	return x
}

// isNaN is needed beside cmp.Compare, which holds NaN equal to itself.
func isNaN[K comparable](key K) bool { return key != key }

func (x *OrderedIndex[T, K]) whole() Range[T, K] { return Range[T, K]{index: x} }

// AtLeast is the range of keys from key up.
func (x *OrderedIndex[T, K]) AtLeast(key K) Range[T, K] { return x.whole().AtLeast(key) }

// Above is the range of keys greater than key.
func (x *OrderedIndex[T, K]) Above(key K) Range[T, K] { return x.whole().Above(key) }

// AtMost is the range of keys up to and including key.
func (x *OrderedIndex[T, K]) AtMost(key K) Range[T, K] { return x.whole().AtMost(key) }

// Below is the range of keys less than key.
func (x *OrderedIndex[T, K]) Below(key K) Range[T, K] { return x.whole().Below(key) }

// Exactly is the range of keys equal to key.
func (x *OrderedIndex[T, K]) Exactly(key K) Range[T, K] { return x.AtLeast(key).AtMost(key) }

// Within is [Range.Within] on the whole index.
func (x *OrderedIndex[T, K]) Within(locate func(K) int) Range[T, K] { return x.whole().Within(locate) }

// From is [Range.From] on the whole index.
func (x *OrderedIndex[T, K]) From(row Ref[T]) Range[T, K] { return x.whole().From(row) }

// After is [Range.After] on the whole index.
func (x *OrderedIndex[T, K]) After(row Ref[T]) Range[T, K] { return x.whole().After(row) }

// Through is [Range.Through] on the whole index.
func (x *OrderedIndex[T, K]) Through(row Ref[T]) Range[T, K] { return x.whole().Through(row) }

// Before is [Range.Before] on the whole index.
func (x *OrderedIndex[T, K]) Before(row Ref[T]) Range[T, K] { return x.whole().Before(row) }

// All yields the rows of one instant, lowest key first. It never waits.
func (x *OrderedIndex[T, K]) All(v View[T]) iter.Seq[T] { return x.whole().All(v) }

// Backward yields what All does, in reverse. It never waits.
func (x *OrderedIndex[T, K]) Backward(v View[T]) iter.Seq[T] { return x.whole().Backward(v) }

// First returns the row that All starts with. It never waits.
func (x *OrderedIndex[T, K]) First(v View[T]) (T, bool) { return x.whole().First(v) }

// Last returns the row that All ends with. It never waits.
func (x *OrderedIndex[T, K]) Last(v View[T]) (T, bool) { return x.whole().Last(v) }

// Count returns how many rows All yields, in O(1). It never waits.
func (x *OrderedIndex[T, K]) Count(v View[T]) int { return x.whole().Count(v) }

// RefAt names the row at position i of All, from 0.
func (x *OrderedIndex[T, K]) RefAt(i int) Ref[T] { return x.whole().RefAt(i) }

func (x *OrderedIndex[T, K]) entries(v *version[T]) ranked.Tree[entry[T, K]] {
	return rootAt[ranked.Tree[entry[T, K]]](v, x.slot(v))
}

// place returns where an entry for rec under key belongs.
func (x *OrderedIndex[T, K]) place(entries ranked.Tree[entry[T, K]], key K, rec *record[T]) int {
	return entries.Search(func(e entry[T, K]) bool {
		c := x.compare(e.key, key)
		return c > 0 || c == 0 && e.rec.serial >= rec.serial
	})
}

// position returns where rec, which is filed under key, stands.
func (x *OrderedIndex[T, K]) position(entries ranked.Tree[entry[T, K]], key K, rec *record[T]) int {
	if pos := x.place(entries, key, rec); pos < entries.Len() && entries.At(pos).rec == rec {
		return pos
	}
	// The order lies, or a key that shares memory was edited. Invariant 3 must
	// hold all the same.
	pos := 0
	for e := range entries.All() {
		if e.rec == rec {
			break
		}
		pos++
	}
	return pos
}

func (x *OrderedIndex[T, K]) refile(d *draft[T], slot int, old, rec *record[T]) error {
	entries := rootAt[ranked.Tree[entry[T, K]]](&d.version, slot)
	var buf [1]K
	for _, key := range filedUnder(old, slot, &buf) {
		entries = entries.Delete(x.position(entries, key, old))
	}
	keys := x.keys.of(rec, &buf)
	if slices.ContainsFunc(keys, x.isNaN) {
		return ErrNaN
	}
	if len(keys) > 1 {
		keys = slices.Clone(keys)
		slices.SortStableFunc(keys, x.compare)
		keys = slices.CompactFunc(keys, func(a, b K) bool { return x.compare(a, b) == 0 })
	}
	for _, key := range keys {
		if x.unique {
			if holder := x.holder(entries, key); holder != nil && holder != rec {
				d.clashes = append(d.clashes, clash[T]{x.name, key, holder})
			}
		}
		entries = entries.Insert(x.place(entries, key, rec), entry[T, K]{key, rec})
	}
	if rec != nil {
		rec.filings[slot] = newFiling(keys)
	}
	d.roots[slot] = entries
	return nil
}

// holder returns a record that has key.
func (x *OrderedIndex[T, K]) holder(entries ranked.Tree[entry[T, K]], key K) *record[T] {
	e, _ := entries.Find(func(e entry[T, K]) int { return x.compare(e.key, key) })
	return e.rec
}
