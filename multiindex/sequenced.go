package multiindex

import (
	"iter"

	"github.com/tandem/tandem/internal/ranked"
)

// SequencedIndex keeps rows in an order that the user controls. A new row goes
// last unless InsertAt places it. Positions count from 0, and each operation on
// one row takes O(log n).
type SequencedIndex[T any] struct{ *declaration[T] }

type sequence[T any] = ranked.Sequence[*record[T]]

// Sequenced declares an index that starts in insertion order.
func Sequenced[T any](name string) *SequencedIndex[T] {
	return &SequencedIndex[T]{&declaration[T]{name: name, sequenced: true, swap: resequence[T]}}
}

func resequence[T any](d *draft[T], slot int, old, rec *record[T]) error {
	switch s := rootAt[sequence[T]](&d.version, slot); {
	case old == nil:
		d.roots[slot] = s.Insert(s.Items().Len(), rec)
	case rec == nil:
		d.roots[slot] = s.Delete(s.Position(old))
	default:
		d.roots[slot] = s.Replace(rec)
	}
	return nil
}

func (x *SequencedIndex[T]) sequence(v *version[T]) sequence[T] {
	return rootAt[sequence[T]](v, x.slot(v))
}

// At returns the row at pos. It never waits.
func (x *SequencedIndex[T]) At(v View[T], pos int) (T, bool) { return x.RefAt(pos).Get(v) }

// Last returns the row at the end. It never waits.
func (x *SequencedIndex[T]) Last(v View[T]) (T, bool) {
	now := v.view()
	return x.RefAt(now.rows.Len() - 1).in(now).found()
}

// RefAt names the row at pos.
func (x *SequencedIndex[T]) RefAt(pos int) Ref[T] {
	return Ref[T]{func(v *version[T]) *record[T] {
		if items := x.sequence(v).Items(); pos >= 0 && pos < items.Len() {
			return items.At(pos)
		}
		return nil
	}}
}

// Position returns where a row stands, or -1 and false. It never waits.
func (x *SequencedIndex[T]) Position(v View[T], row Ref[T]) (int, bool) {
	pos := x.position(v.view(), row)
	return pos, pos >= 0
}

func (x *SequencedIndex[T]) position(v *version[T], row Ref[T]) int {
	s := x.sequence(v)
	if rec := row.in(v); rec != nil {
		return s.Position(rec)
	}
	return -1
}

// All yields the rows of one instant, in order. It never waits.
func (x *SequencedIndex[T]) All(v View[T]) iter.Seq[T] { return x.From(v, x.RefAt(0)) }

// Backward yields what All does, in reverse. It never waits.
func (x *SequencedIndex[T]) Backward(v View[T]) iter.Seq[T] {
	return x.BackwardFrom(v, Ref[T]{func(v *version[T]) *record[T] { return x.RefAt(v.rows.Len() - 1).in(v) }})
}

// From yields a row and those after it, as of one instant; or nothing, if the row
// is missing. It never waits.
func (x *SequencedIndex[T]) From(v View[T], row Ref[T]) iter.Seq[T] {
	return scan(x.declaration, v, func(v *version[T]) iter.Seq[T] {
		lo, hi := x.position(v, row), v.rows.Len()
		if lo < 0 {
			lo = hi
		}
		return mapped(x.sequence(v).Items().Forward(lo, hi), (*record[T]).value)
	})
}

// BackwardFrom is From toward the start. It never waits.
func (x *SequencedIndex[T]) BackwardFrom(v View[T], row Ref[T]) iter.Seq[T] {
	return scan(x.declaration, v, func(v *version[T]) iter.Seq[T] {
		return mapped(x.sequence(v).Items().Backward(0, x.position(v, row)+1), (*record[T]).value)
	})
}

// InsertAt is [Table.Insert], with the row placed at pos, from 0 to the number of
// rows; any other is [ErrPosition]. It is atomic, and waits for other writers.
func (x *SequencedIndex[T]) InsertAt(w Writer[T], pos int, row T) error {
	return write(w, func(d *draft[T]) error {
		slot, last := x.slot(&d.version), d.rows.Len()
		if err := checkPosition(pos, last+1); err != nil {
			return err
		}
		_, err := d.storeOrRefuse(nil, row)
		if err == nil {
			d.move(slot, last, pos)
		}
		return err
	})
}

// Move shifts a row so that it ends up at pos, or returns [ErrNotFound] or
// [ErrPosition]. It is atomic, and waits for other writers.
func (x *SequencedIndex[T]) Move(w Writer[T], row Ref[T], pos int) error {
	return write(w, func(d *draft[T]) error {
		from := x.position(&d.version, row)
		if from < 0 {
			return ErrNotFound
		}
		if err := checkPosition(pos, d.rows.Len()); err != nil {
			return err
		}
		d.move(x.slot(&d.version), from, pos)
		return nil
	})
}

func (d *draft[T]) move(slot, from, to int) {
	if s := rootAt[sequence[T]](&d.version, slot); from != to {
		d.roots[slot] = s.Delete(from).Insert(to, s.Items().At(from))
	}
}

// DeleteAt takes the row at pos out of every index at one instant, and returns
// it. It waits for other writers.
func (x *SequencedIndex[T]) DeleteAt(w Writer[T], pos int) (T, bool) { return x.RefAt(pos).Delete(w) }
