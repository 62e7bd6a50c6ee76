package multiindex

import (
	"fmt"
	"iter"
	"slices"
)

// Index is any index over rows of type T. It holds no rows itself, so one index
// can serve many tables.
type Index[T any] interface{ index() *declaration[T] }

// View is what an index reads: a [*Table], [*Snapshot] or [*Tx].
type View[T any] interface{ view() *version[T] }

// Writer is what an index writes to: a [*Table] or [*Tx].
type Writer[T any] interface {
	View[T]
	lock()
	unlock()
	publish(*version[T])
}

// write runs one change: all of it, or if f fails or panics, none.
func write[T any](w Writer[T], f func(*draft[T]) error) error {
	w.lock()
	defer w.unlock()
	d := &draft[T]{version: *w.view()}
	d.roots = slices.Clone(d.roots)
	if err := f(d); err != nil {
		return err
	}
	d.clashes = nil // they would keep evicted rows alive
	w.publish(&d.version)
	return nil
}

// removeAll deletes the records that pick chooses, and returns their rows.
func removeAll[T any](w Writer[T], pick func(*version[T]) iter.Seq[*record[T]]) (rows []T) {
	_ = write(w, func(d *draft[T]) error {
		rows = d.remove(pick(w.view()))
		return nil
	})
	return rows
}

// declaration is an index as a table sees it. Its address is the index's identity.
type declaration[T any] struct {
	name      string
	sequenced bool
	// swap does this index's share of draft.swap.
	swap func(d *draft[T], slot int, old, rec *record[T]) error
	// checkDecoded, if set, refuses a row from JSON on whose keys swap would panic.
	checkDecoded func(row T) error
}

func (x *declaration[T]) index() *declaration[T] { return x }
func (x *declaration[T]) isSequenced() bool      { return x.sequenced }

// slot returns where v keeps this index.
func (x *declaration[T]) slot(v *version[T]) int {
	for i, other := range v.schema.indexes {
		if other == x {
			return i
		}
	}
	if x == nil {
		panic("multiindex: the index was not made by one of the package's constructors")
	}
	panic(fmt.Sprintf("multiindex: the table has no index %q; pass this very index to New", x.name))
}

// scan defers reading v until a loop starts, but checks at once that v has x.
func scan[T, E any](x *declaration[T], v View[T], items func(*version[T]) iter.Seq[E]) iter.Seq[E] {
	x.slot(v.view())
	return func(yield func(E) bool) { items(v.view())(yield) }
}

// schema is a table's indexes.
type schema[T any] struct{ indexes []*declaration[T] }

func newSchema[T any](indexes []Index[T]) *schema[T] {
	s := new(schema[T])
	names := map[string]bool{}
	for i, index := range indexes {
		if index == nil || index.index() == nil {
			panic(fmt.Sprintf("multiindex: index %d was not made by one of the package's constructors", i))
		}
		x := index.index()
		if names[x.name] {
			panic(fmt.Sprintf("multiindex: two indexes are named %q", x.name))
		}
		names[x.name] = true
		s.indexes = append(s.indexes, x)
	}
	return s
}

func (s *schema[T]) empty() *version[T] {
	return &version[T]{schema: s, roots: make([]root, len(s.indexes))}
}

// orEmpty gives the zero Table and Snapshot no rows and no indexes.
func (v *version[T]) orEmpty() *version[T] {
	if v == nil {
		return new(schema[T]).empty()
	}
	return v
}
