package multiindex

import (
	"iter"

	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/persistent/indexed"
)

// Every importer compiles the generic code of this package again, so it only puts the
// types back on what package indexed does.

// Index is any index over rows of type T. It holds no rows itself, so one index
// can serve many tables.
type Index[T any] interface{ index() declaration[T] }

// View is what an index reads: a [*Table], [*Snapshot] or [*Tx].
type View[T any] interface {
	// view returns the rows as they are now. A caller that runs the user's code between
	// reads must hold them, since a Tx writes in place.
	view(hold bool) version[T]
}

// Writer is what an index writes to: a [*Table] or [*Tx].
type Writer[T any] interface {
	View[T]
	writer() indexed.Writer
}

// These two carry T so that the compiler infers it, and tells tables of other rows apart.
type (
	version[T any] struct {
		_  [0]*T
		of *indexed.Version
	}
	declaration[T any] struct {
		_    [0]*T
		core *indexed.Index
	}
)

func (x declaration[T]) index() declaration[T] { return x }

// scan defers reading v until a loop starts, but checks at once that v has x.
func scan[T any](x *indexed.Index, v View[T], backward bool, rows func(*indexed.Version) indexed.Span) iter.Seq[T] {
	v.view(false).of.Need(x)
	return func(yield func(T) bool) {
		rows(v.view(true).of).Each(backward, func(row indexed.Row) bool { return yield(*(*T)(row)) })
	}
}

func eachRow[T any](v *indexed.Version, yield func(T) bool) {
	v.Each(func(row indexed.Row) bool { return yield(*(*T)(row)) })
}

func deleteAll[T any](w Writer[T], rows func(*indexed.Version) indexed.Span) []T {
	deleted := indexed.DeleteAll(w.writer(), rows)
	return typed.Slice[T](&deleted)
}
