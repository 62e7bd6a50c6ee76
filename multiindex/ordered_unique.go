package multiindex

import (
	"cmp"

	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/persistent/indexed"
)

// OrderedUniqueIndex is a sorted index in which a key belongs to at most one row.
// It has the ranges of an [OrderedIndex] and the lookups of a [UniqueIndex], which
// take O(log n) comparisons here.
type OrderedUniqueIndex[T, K any] struct{ *OrderedIndex[T, K] }

// OrderedUnique declares a sorted index of one key a row, which no two rows may share.
func OrderedUnique[T any, K cmp.Ordered](name string, key func(T) K) *OrderedUniqueIndex[T, K] {
	return &OrderedUniqueIndex[T, K]{orderedOver[T, K](indexed.NaturallySorted(name, One(key).core, true))}
}

// OrderedUniqueBy is [OrderedUnique] for any number of keys a row, in the order of
// compare. Keys that compare as equal collide.
func OrderedUniqueBy[T, K any](name string, keys Keys[T, K], compare func(a, b K) int) *OrderedUniqueIndex[T, K] {
	return &OrderedUniqueIndex[T, K]{orderedOver[T, K](indexed.Sorted(name, keys.core, indexed.OrderOf(compare), true))}
}

// Get returns the row that has key. It never waits.
func (x *OrderedUniqueIndex[T, K]) Get(v View[T], key K) (T, bool) {
	return typed.Get[T](v.view(false).of.Find(x.core, typed.To(&key)))
}

// Contains reports whether a row has key. It never waits.
func (x *OrderedUniqueIndex[T, K]) Contains(v View[T], key K) bool {
	return v.view(false).of.Find(x.core, typed.To(&key)) != nil
}

// Ref names the row that has key.
func (x *OrderedUniqueIndex[T, K]) Ref(key K) Ref[T] {
	return Ref[T]{locate: x.core.Holder(typed.To(&key))}
}

// Modify is [Ref.Modify] on the row that has key: atomic, and free to change any
// key. It waits for other writers, and they wait for f.
func (x *OrderedUniqueIndex[T, K]) Modify(w Writer[T], key K, f func(T) T) error {
	return x.Ref(key).Modify(w, f)
}

// Delete takes the row that has key out of every index atomically, and
// returns it. It waits for other writers.
func (x *OrderedUniqueIndex[T, K]) Delete(w Writer[T], key K) (T, bool) {
	return x.Ref(key).Delete(w)
}
