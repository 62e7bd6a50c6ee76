package multiindex

import (
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/persistent/indexed"
)

// Ref names a row by where one index has it, such as "the user with id 7", so that
// another index can start from it or move it. It holds no row: each call finds
// the row anew, in the same version as the rest of that call's work.
//
// A unique index makes one with Ref, and the others with RefAt. The zero Ref names
// no row.
type Ref[T any] struct {
	_      [0]*T
	locate indexed.Locator
}

// Get returns the row. It never waits.
func (r Ref[T]) Get(v View[T]) (T, bool) { return typed.Get[T](r.locate.In(v.view(false).of)) }

// Modify atomically replaces the row with f's result. Any key may change; the
// row keeps its place in insertion order and in sequences. It changes nothing if
// f panics, or if it returns [ErrNotFound], [ErrNaN] or a [*DuplicateError]. Where
// the row holds pointers, f should edit a copy of what they point to.
//
// It waits for other writers, and they wait for f, which must not write to w.
func (r Ref[T]) Modify(w Writer[T], f func(T) T) error {
	var next T
	return indexed.Modify(w.writer(), r.locate, func(old indexed.Row) { next = f(*(*T)(old)) }, typed.To(&next), refuser[T]{})
}

// Delete takes the row out of every index atomically, and returns it. It
// waits for other writers.
func (r Ref[T]) Delete(w Writer[T]) (T, bool) {
	return typed.Get[T](indexed.Delete(w.writer(), r.locate))
}
