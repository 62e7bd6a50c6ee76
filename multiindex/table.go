package multiindex

import (
	"iter"
	"sync"
	"sync/atomic"

	"github.com/tandem/tandem/internal/show"
)

// Table holds rows under the indexes that it was made with. It is safe for
// concurrent use: readers never wait, and writers take turns.
//
// Make one with [New]: the zero value has no indexes. It must not be copied.
type Table[T any] struct {
	current atomic.Pointer[version[T]]
	turn    sync.Mutex
}

// New returns an empty table. It panics if two indexes have one name.
func New[T any](indexes ...Index[T]) *Table[T] { return newSchema(indexes).empty().fork() }

func (v *version[T]) fork() *Table[T] {
	t := new(Table[T])
	t.publish(v)
	return t
}

func (t *Table[T]) view() *version[T]     { return t.current.Load().orEmpty() }
func (t *Table[T]) lock()                 { t.turn.Lock() }
func (t *Table[T]) unlock()               { t.turn.Unlock() }
func (t *Table[T]) publish(v *version[T]) { t.current.Store(v) }

// Insert adds row to every index at one instant, unless other rows hold some of
// its unique keys: then it returns a [*DuplicateError] with each of them. It
// waits for other writers.
func (t *Table[T]) Insert(row T) error { return insert(t, row) }

// Overwrite evicts the rows that hold any of row's unique keys and adds row as
// the newest, at one instant. It returns each evicted row once. Its only error
// is [ErrNaN]. It waits for other writers.
func (t *Table[T]) Overwrite(row T) ([]T, error) { return overwrite(t, row) }

// DeleteFunc deletes the rows for which del is true, at one instant, and returns
// how many. It waits for other writers, and they wait for del.
func (t *Table[T]) DeleteFunc(del func(T) bool) int { return deleteFunc(t, del) }

// Clear deletes every row at one instant, in O(1). It waits for other writers.
func (t *Table[T]) Clear() { clearRows(t) }

// Update runs f, and publishes all that f wrote to its Tx at one instant; or
// nothing, if f returns an error or panics. It waits for other writers, and they
// wait for f. So f writes through its Tx alone: writing to t would deadlock.
func (t *Table[T]) Update(f func(*Tx[T]) error) error {
	t.lock()
	defer t.unlock()
	tx := &Tx[T]{current: t.view()}
	defer func() { tx.current = nil }()
	if err := f(tx); err != nil {
		return err
	}
	t.publish(tx.current)
	return nil
}

// Snapshot returns the table as it is now, in O(1). It never waits.
func (t *Table[T]) Snapshot() *Snapshot[T] { return &Snapshot[T]{t.view()} }

// Len returns the number of rows. It never waits.
func (t *Table[T]) Len() int { return t.view().rows.Len() }

// All yields the rows of one instant: in the order of the table's first sequenced
// index, or if it has none, of insertion. It never waits.
func (t *Table[T]) All() iter.Seq[T] { return allRows(t) }

// String prints All as fmt prints a slice. It never waits.
func (t *Table[T]) String() string { return show.List(t.All()) }

// Snapshot is a table at one instant. It never changes, and nothing on it waits.
type Snapshot[T any] struct{ frozen *version[T] }

func (s *Snapshot[T]) view() *version[T] { return s.frozen.orEmpty() }

// Fork returns an independent table with the same rows and indexes, in O(1). It never
// waits.
func (s *Snapshot[T]) Fork() *Table[T] { return s.view().fork() }

// Len returns the number of rows. It never waits.
func (s *Snapshot[T]) Len() int { return s.view().rows.Len() }

// All yields the rows in the order of [Table.All]. It never waits.
func (s *Snapshot[T]) All() iter.Seq[T] { return allRows(s) }

// String prints All as fmt prints a slice. It never waits.
func (s *Snapshot[T]) String() string { return show.List(s.All()) }

func allRows[T any](v View[T]) iter.Seq[T] {
	return func(yield func(T) bool) { mapped(v.view().records(), (*record[T]).value)(yield) }
}

func insert[T any](w Writer[T], row T) error {
	return write(w, func(d *draft[T]) error {
		_, err := d.storeOrRefuse(nil, row)
		return err
	})
}

func overwrite[T any](w Writer[T], row T) (evicted []T, err error) {
	err = write(w, func(d *draft[T]) error {
		_, err := d.store(nil, row)
		if err == nil && len(d.clashes) > 0 {
			evicted = d.remove(holders(d.clashes))
		}
		return err
	})
	return evicted, err
}

func deleteFunc[T any](w Writer[T], del func(T) bool) int {
	return len(removeAll(w, func(v *version[T]) iter.Seq[*record[T]] {
		return func(yield func(*record[T]) bool) {
			v.records()(func(rec *record[T]) bool { return !del(rec.row) || yield(rec) })
		}
	}))
}

func clearRows[T any](w Writer[T]) {
	w.lock()
	defer w.unlock()
	w.publish(w.view().schema.empty())
}
