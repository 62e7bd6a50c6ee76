package multiindex

import (
	"iter"
	"sync/atomic"

	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/persistent/indexed"
)

// Tx is a table in the middle of [Table.Update]. It reads its own writes, and
// nobody else does. Nothing on it waits. A call that fails or panics leaves the
// Tx as it was, so the callback may carry on.
//
// It changes in place what it has itself made, so many writes cost less in one Tx. A
// snapshot or a loop ends that for what is there by then.
//
// A Tx belongs to its callback: it is not for concurrent use, and using it after
// Update has returned panics.
type Tx[T any] struct {
	_    [0]atomic.Pointer[T] // makes go vet flag a copy
	core indexed.Tx
}

func (tx *Tx[T]) view(hold bool) version[T] { return version[T]{of: tx.core.Version(hold)} }
func (tx *Tx[T]) writer() indexed.Writer    { return &tx.core }

// Insert is [Table.Insert] within the transaction. It never waits.
func (tx *Tx[T]) Insert(row T) error { return indexed.Insert(&tx.core, typed.To(&row), refuser[T]{}) }

// Overwrite is [Table.Overwrite] within the transaction. It never waits.
func (tx *Tx[T]) Overwrite(row T) ([]T, error) { return overwrite(&tx.core, row) }

// DeleteFunc is [Table.DeleteFunc] within the transaction. It never waits.
func (tx *Tx[T]) DeleteFunc(del func(T) bool) int { return deleteFunc(&tx.core, del) }

// Clear is [Table.Clear] within the transaction. It never waits.
func (tx *Tx[T]) Clear() { indexed.Clear(&tx.core) }

// Snapshot returns the rows as the transaction has them now, in O(1). It stays good
// after Update returns, whether or not the transaction commits. It never waits.
func (tx *Tx[T]) Snapshot() *Snapshot[T] { return &Snapshot[T]{frozen: tx.core.Version(true)} }

// Len returns the number of rows. It never waits.
func (tx *Tx[T]) Len() int { return tx.core.Version(false).Len() }

// All is [Table.All] within the transaction. A loop does not see its own writes. It
// never waits.
func (tx *Tx[T]) All() iter.Seq[T] { return tx.all }

func (tx *Tx[T]) all(yield func(T) bool) { eachRow(tx.core.Version(true), yield) }
