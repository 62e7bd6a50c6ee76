package multiindex

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"reflect"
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
	return OrderedBy(name, One(key), cmp.Compare[K])
}

// OrderedBy is [Ordered] for any number of keys a row, in the order of compare,
// which follows the convention of [cmp.Compare]. A row stands once under each of
// its keys.
func OrderedBy[T, K any](name string, keys Keys[T, K], compare func(a, b K) int) *OrderedIndex[T, K] {
	keys.mustBeSet(name)
	if compare == nil {
		panic(fmt.Sprintf("multiindex: index %q has no compare function", name))
	}
	x := &OrderedIndex[T, K]{keys: keys, compare: compare, isNaN: nanTest(compare)}
	x.declaration = &declaration[T]{name: name, swap: x.refile}
	return x
}

// nanTest returns what spots a key that is not equal to itself. For a float the
// order is no guide: cmp.Compare holds NaN equal to NaN.
func nanTest[K any](compare func(a, b K) int) func(K) bool {
	if reflect.Zero(reflect.TypeFor[K]()).CanFloat() {
		return func(key K) bool { return math.IsNaN(reflect.ValueOf(key).Float()) }
	}
	return func(key K) bool { return compare(key, key) != 0 }
}

// Range is the range with no bounds, for code that adds them one by one.
func (x *OrderedIndex[T, K]) Range() Range[T, K] { return Range[T, K]{index: x} }

// AtLeast is the range of keys from key up.
func (x *OrderedIndex[T, K]) AtLeast(key K) Range[T, K] { return x.Range().AtLeast(key) }

// Above is the range of keys greater than key.
func (x *OrderedIndex[T, K]) Above(key K) Range[T, K] { return x.Range().Above(key) }

// AtMost is the range of keys up to and including key.
func (x *OrderedIndex[T, K]) AtMost(key K) Range[T, K] { return x.Range().AtMost(key) }

// Below is the range of keys less than key.
func (x *OrderedIndex[T, K]) Below(key K) Range[T, K] { return x.Range().Below(key) }

// Exactly is the range of keys equal to key.
func (x *OrderedIndex[T, K]) Exactly(key K) Range[T, K] { return x.AtLeast(key).AtMost(key) }

// Within is [Range.Within] on the whole index.
func (x *OrderedIndex[T, K]) Within(locate func(K) int) Range[T, K] { return x.Range().Within(locate) }

// From is [Range.From] on the whole index.
func (x *OrderedIndex[T, K]) From(row Ref[T]) Range[T, K] { return x.Range().From(row) }

// After is [Range.After] on the whole index.
func (x *OrderedIndex[T, K]) After(row Ref[T]) Range[T, K] { return x.Range().After(row) }

// Through is [Range.Through] on the whole index.
func (x *OrderedIndex[T, K]) Through(row Ref[T]) Range[T, K] { return x.Range().Through(row) }

// Before is [Range.Before] on the whole index.
func (x *OrderedIndex[T, K]) Before(row Ref[T]) Range[T, K] { return x.Range().Before(row) }

// All yields the rows of one instant, lowest key first. It never waits.
func (x *OrderedIndex[T, K]) All(v View[T]) iter.Seq[T] { return x.Range().All(v) }

// Backward yields what All does, in reverse. It never waits.
func (x *OrderedIndex[T, K]) Backward(v View[T]) iter.Seq[T] { return x.Range().Backward(v) }

// First returns the row that All starts with. It never waits.
func (x *OrderedIndex[T, K]) First(v View[T]) (T, bool) { return x.Range().First(v) }

// Last returns the row that All ends with. It never waits.
func (x *OrderedIndex[T, K]) Last(v View[T]) (T, bool) { return x.Range().Last(v) }

// Count returns how many rows All yields, in O(1). It never waits.
func (x *OrderedIndex[T, K]) Count(v View[T]) int { return x.Range().Count(v) }

// RefAt names the row at position i of All, from 0.
func (x *OrderedIndex[T, K]) RefAt(i int) Ref[T] { return x.Range().RefAt(i) }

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
