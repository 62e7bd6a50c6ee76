package multiindex

import (
	"fmt"
	"iter"
	"slices"

	"github.com/tandem/tandem/internal/ranked"
)

// The engine's invariants:
//
//  1. A version that anyone else can see is never written, nor is anything that it
//     reaches. A write works on a draft, a private copy of the version's few words,
//     and publishes it last. A draft that fails is dropped: there is no undo.
//  2. Every index points to the same record for a row.
//  3. A record remembers where each index filed it, and leaves an index by its own
//     identity. Removal never asks the row for its keys, which may have been edited.
//  4. Serials rise in order of insertion. A modified row keeps its serial.
//  5. In a published version no two records share a key of a unique index. In a
//     draft they may, until the write is refused or the older one is evicted.

// version is the state of a table at one instant.
type version[T any] struct {
	schema *schema[T]
	roots  []root // one for each index; nil until it is first written
	rows   ranked.Log[*record[T]]
	serial uint64 // the latest one given out
}

// record is a stored row.
type record[T any] struct {
	row     T
	serial  uint64
	filings []filing // one for each index
}

// Serial implements ranked.Numbered.
func (r *record[T]) Serial() uint64 { return r.serial }

// entry is a record under one of its keys.
type entry[T, K any] struct {
	key K
	rec *record[T]
}

// Each index has a key type of its own, so a table holds these two untyped. Only
// the index that wrote one reads it, through rootAt and filedUnder.
type (
	root   any
	filing any
)

func rootAt[R, T any](v *version[T], slot int) R {
	r, _ := v.roots[slot].(R)
	return r
}

type (
	filedOnce[K any]  struct{ under K }
	filedOften[K any] []K
)

// newFiling remembers keys, or their hashes. It keeps no reference to the slice.
func newFiling[K any](under []K) filing {
	switch len(under) {
	case 0:
		return nil
	case 1:
		return filedOnce[K]{under[0]}
	}
	return append(filedOften[K](nil), under...)
}

// filedUnder returns what newFiling was given, in buf if it fits. A nil record is
// filed under nothing.
func filedUnder[K, T any](r *record[T], slot int, buf *[1]K) []K {
	if r == nil {
		return nil
	}
	switch f := r.filings[slot].(type) {
	case filedOnce[K]:
		buf[0] = f.under
		return buf[:]
	case filedOften[K]:
		return f
	}
	return nil
}

// draft is a version that one write is still building (invariant 1).
type draft[T any] struct {
	version[T]
	clashes []clash[T] // what the latest record ran into (invariant 5)
}

// swap takes old out of the table and puts rec in, in old's place if there are
// both. Either may be nil. It is the only path by which rows come and go.
func (d *draft[T]) swap(old, rec *record[T]) error {
	for slot, x := range d.schema.indexes {
		if err := x.swap(d, slot, old, rec); err != nil {
			return fmt.Errorf("multiindex: index %q: %w", x.name, err)
		}
	}
	switch {
	case old == nil:
		d.rows = d.rows.Append(rec)
	case rec == nil:
		d.rows = d.rows.Delete(old)
	default:
		d.rows = d.rows.Replace(rec)
	}
	return nil
}

// store puts row in old's place, or last if old is nil, whatever it clashes with.
func (d *draft[T]) store(old *record[T], row T) (*record[T], error) {
	rec := &record[T]{row: row, filings: make([]filing, len(d.roots))}
	if old != nil {
		rec.serial = old.serial
	} else {
		d.serial++
		rec.serial = d.serial
	}
	return rec, d.swap(old, rec)
}

// storeOrRefuse is store, with a clash as an error.
func (d *draft[T]) storeOrRefuse(old *record[T], row T) (*record[T], error) {
	rec, err := d.store(old, row)
	if err == nil && len(d.clashes) > 0 {
		err = newDuplicateError(row, d.clashes)
	}
	return rec, err
}

// remove deletes records, which may repeat, and returns each one's row once.
func (d *draft[T]) remove(recs iter.Seq[*record[T]]) []T {
	var rows []T
	for rec := range distinct(recs) {
		_ = d.swap(rec, nil) // only a new key can be refused
		rows = append(rows, rec.row)
	}
	return rows
}

// records yields every record: in the order of the first sequenced index, or if
// there is none, of insertion.
func (v *version[T]) records() iter.Seq[*record[T]] {
	if slot := slices.IndexFunc(v.schema.indexes, (*declaration[T]).isSequenced); slot >= 0 {
		return rootAt[sequence[T]](v, slot).Items().All()
	}
	return v.rows.All()
}

func distinct[E comparable](items iter.Seq[E]) iter.Seq[E] {
	return func(yield func(E) bool) {
		seen := map[E]bool{}
		for item := range items {
			if !seen[item] && !yield(item) {
				return
			}
			seen[item] = true
		}
	}
}

func mapped[A, B any](items iter.Seq[A], f func(A) B) iter.Seq[B] {
	return func(yield func(B) bool) {
		items(func(a A) bool { return yield(f(a)) })
	}
}

func (r *record[T]) value() T { return r.row }

// found returns r's row, if r is not nil.
func (r *record[T]) found() (row T, ok bool) {
	if r == nil {
		return row, false
	}
	return r.row, true
}

func (e entry[T, K]) record() *record[T] { return e.rec }
func (e entry[T, K]) row() T             { return e.rec.row }
