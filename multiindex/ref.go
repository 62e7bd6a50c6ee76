package multiindex

// Ref names a row by where one index has it, such as "the user with id 7", so that
// another index can start from it or move it. It holds no row: each call finds
// the row anew, in the same version as the rest of that call's work.
//
// A unique index makes one with Ref, and the others with RefAt. The zero Ref names
// no row.
type Ref[T any] struct{ locate func(*version[T]) *record[T] }

func (r Ref[T]) in(v *version[T]) *record[T] {
	if r.locate == nil {
		return nil
	}
	return r.locate(v)
}

// Get returns the row. It never waits.
func (r Ref[T]) Get(v View[T]) (T, bool) { return r.in(v.view()).found() }

// Modify replaces the row with f's result, at one instant. Any key may change; the
// row keeps its place in insertion order and in sequences. It changes nothing if
// f panics, or if it returns [ErrNotFound], [ErrNaN] or a [*DuplicateError]. Where
// the row holds pointers, f should edit a copy of what they point to.
//
// It waits for other writers, and they wait for f, which must not write to w.
func (r Ref[T]) Modify(w Writer[T], f func(T) T) error {
	return write(w, func(d *draft[T]) error {
		old := r.in(&d.version)
		if old == nil {
			return ErrNotFound
		}
		_, err := d.storeOrRefuse(old, f(old.row))
		return err
	})
}

// Delete takes the row out of every index at one instant, and returns it. It
// waits for other writers.
func (r Ref[T]) Delete(w Writer[T]) (T, bool) {
	var old *record[T]
	_ = write(w, func(d *draft[T]) error {
		if old = r.in(&d.version); old == nil {
			return ErrNotFound
		}
		return d.swap(old, nil)
	})
	return old.found()
}
