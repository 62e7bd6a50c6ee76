package intern

import (
	"iter"
	"slices"

	"github.com/tandem/tandem/internal/flat"
	"github.com/tandem/tandem/internal/hashing"
	"github.com/tandem/tandem/internal/show"
)

// FrozenOf is a snapshot of a [DupIndexerOf], at 8 bytes a value beyond the value
// itself. Its reading methods are wait-free. The zero value is empty.
type FrozenOf[T any] struct{ index flat.Index[T] }

// Freeze copies the values at one instant, which are always the ids from 0
// without a gap. It never waits, and inserts do not wait for it.
func (d *DupIndexerOf[T]) Freeze() *FrozenOf[T] {
	state := d.writable()
	return &FrozenOf[T]{flat.New(state.Identity, prefixOf(state).slice())}
}

func (f *FrozenOf[T]) identity() hashing.Identity[T] {
	if f.index.Identity.IsZero() {
		return defaultIdentity[T]()
	}
	return f.index.Identity
}

// Unfreeze returns an independent indexer with the same ids and Hasher. Limits
// apply to new values only: all of f's are kept.
func (f *FrozenOf[T]) Unfreeze(opts ...Option) *DupIndexerOf[T] {
	return copyOfValues(f.identity(), limitsOf(opts), f.index.Keys)
}

// Lookup returns the id of v, or [None] and false.
func (f *FrozenOf[T]) Lookup(v T) (uint32, bool) {
	if at := f.index.Find(v); at >= 0 {
		return uint32(at), true
	}
	return None, false
}

// Value returns the value with an id.
func (f *FrozenOf[T]) Value(id uint32) (v T, ok bool) {
	if uint64(id) >= uint64(f.Len()) {
		return v, false
	}
	return f.index.Keys[id], true
}

// Len returns the number of values.
func (f *FrozenOf[T]) Len() int { return len(f.index.Keys) }

// All yields the values in order of id.
func (f *FrozenOf[T]) All() iter.Seq2[uint32, T] { return prefix[T]{f.Len(), f.Value}.all }

// Slice returns a copy of the values, indexed by id.
func (f *FrozenOf[T]) Slice() []T { return append([]T{}, f.index.Keys...) }

// String prints the values as a slice.
func (f *FrozenOf[T]) String() string { return show.List(slices.Values(f.index.Keys)) }
