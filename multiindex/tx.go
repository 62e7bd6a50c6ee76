package multiindex

import "iter"

// Tx is a table in the middle of [Table.Update]. It reads its own writes, and
// nobody else does. Nothing on it waits. A call that fails or panics leaves the
// Tx as it was, so the callback may carry on.
//
// A Tx belongs to its callback: it is not for concurrent use, and using it after
// Update has returned panics.
type Tx[T any] struct {
	current *version[T]
	writing bool
}

func (tx *Tx[T]) view() *version[T] {
	if tx.current == nil {
		panic("multiindex: Tx used outside its Update")
	}
	return tx.current
}

// lock catches a nested write, which the outer one would silently discard.
func (tx *Tx[T]) lock() {
	if tx.writing {
		panic("multiindex: write to a Tx from inside a callback of another write")
	}
	tx.writing = true
}

func (tx *Tx[T]) unlock()               { tx.writing = false }
func (tx *Tx[T]) publish(v *version[T]) { tx.current = v }

// Insert is [Table.Insert] within the transaction. It never waits.
func (tx *Tx[T]) Insert(row T) error { return insert(tx, row) }

// Overwrite is [Table.Overwrite] within the transaction. It never waits.
func (tx *Tx[T]) Overwrite(row T) ([]T, error) { return overwrite(tx, row) }

// DeleteFunc is [Table.DeleteFunc] within the transaction. It never waits.
func (tx *Tx[T]) DeleteFunc(del func(T) bool) int { return deleteFunc(tx, del) }

// Clear is [Table.Clear] within the transaction. It never waits.
func (tx *Tx[T]) Clear() { clearRows(tx) }

// Snapshot returns the rows as the transaction has them now, in O(1). It stays good
// after Update returns, whether or not the transaction commits. It never waits.
func (tx *Tx[T]) Snapshot() *Snapshot[T] { return &Snapshot[T]{tx.view()} }

// Len returns the number of rows. It never waits.
func (tx *Tx[T]) Len() int { return tx.view().rows.Len() }

// All is [Table.All] within the transaction. A loop does not see its own writes. It
// never waits.
func (tx *Tx[T]) All() iter.Seq[T] { return allRows(tx) }
