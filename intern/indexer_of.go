package intern

import (
	"fmt"
	"iter"
	"reflect"
	"slices"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/hashing"
	"github.com/tandem/tandem/internal/ids"
	"github.com/tandem/tandem/internal/show"
)

// DupIndexerOf maps values of any type to dense ids and back, with the
// guarantees of [DupIndexer]. It keeps the value that it is given, so what a
// value points to must not change; see [DupIndexerOf.InsertClone].
//
// A float32 or float64 is compared by its bits, so NaN has one id and -0 comes
// back as -0. Any other value that is not equal to itself is refused with
// [concurrent.ErrNaN].
//
// The zero value is empty and compares with ==. It must not be copied after use.
type DupIndexerOf[T any] struct {
	state  atom.Pointer[ids.Values[T]]
	limits ids.Limits
}

// NewOf returns an empty indexer that compares with ==.
func NewOf[T comparable](opts ...Option) *DupIndexerOf[T] {
	return copyOfValues(hashing.Comparable[T](nil).FloatsByBits(), limitsOf(opts), nil)
}

// NewOfWithHasher returns an empty indexer in which h says which values are the
// same, so T need not be comparable. A nil h means ==.
func NewOfWithHasher[T any](h concurrent.Hasher[T], opts ...Option) *DupIndexerOf[T] {
	if h == nil {
		return copyOfValues(defaultIdentity[T](), limitsOf(opts), nil)
	}
	return copyOfValues(hashing.Custom[T](h), limitsOf(opts), nil)
}

func defaultIdentity[T any]() hashing.Identity[T] {
	identity, ok := hashing.Dynamic[T]()
	if !ok {
		panic(fmt.Sprintf("intern: %v is not comparable; make the indexer with NewOfWithHasher", reflect.TypeFor[T]()))
	}
	return identity.FloatsByBits()
}

func copyOfValues[T any](identity hashing.Identity[T], limits ids.Limits, values []T) *DupIndexerOf[T] {
	state := ids.CopyValues(identity, limits, values)
	if state == nil {
		panic(ErrFull)
	}
	d := &DupIndexerOf[T]{limits: limits}
	d.state.Store(state)
	return d
}

func (d *DupIndexerOf[T]) writable() *ids.Values[T] {
	if v := d.state.Load(); v != nil {
		return v
	}
	return d.create()
}

func (d *DupIndexerOf[T]) create() *ids.Values[T] {
	return atom.Ensure(&d.state, func() *ids.Values[T] { return ids.NewValues(defaultIdentity[T](), d.limits) })
}

// Insert returns the id of v, giving it the next one if it is new. It panics
// with [ErrFull] if v is new and the indexer is full. It is lock-free.
func (d *DupIndexerOf[T]) Insert(v T) uint32 {
	state := d.state.Load()
	if state == nil { // writable is too large to inline
		state = d.create()
	}
	p := state.Lookup(v)
	if p.ID != None {
		return p.ID
	}
	return must(add(state, v, p.Hash, nil))
}

// InsertClone is [DupIndexerOf.Insert], but keeps clone(v), which must equal v.
// It calls clone only if v is new; of goroutines that race to insert one value,
// several may call it, and one result is kept.
func (d *DupIndexerOf[T]) InsertClone(v T, clone func(T) T) uint32 { return must(d.insert(v, clone)) }

// TryInsert is [DupIndexerOf.Insert], but returns [None] with [ErrFull] or
// [concurrent.ErrNaN]. A value that == cannot compare panics, as in a Go map.
func (d *DupIndexerOf[T]) TryInsert(v T) (uint32, error) { return d.insert(v, nil) }

// InsertBatch inserts each of vs in order, and appends their ids to dst. At a
// refusal it returns the ids so far. It is lock-free, and atomic for each value.
func (d *DupIndexerOf[T]) InsertBatch(dst []uint32, vs []T) ([]uint32, error) {
	dst = slices.Grow(dst, len(vs))
	for _, v := range vs {
		id, err := d.insert(v, nil)
		if err != nil {
			return dst, err
		}
		dst = append(dst, id)
	}
	return dst, nil
}

func (d *DupIndexerOf[T]) insert(v T, clone func(T) T) (uint32, error) {
	state := d.writable()
	p := state.Lookup(v)
	if p.ID != None {
		return p.ID, nil
	}
	return add(state, v, p.Hash, clone)
}

func add[T any](state *ids.Values[T], v T, h uint32, clone func(T) T) (uint32, error) {
	if state.Identity.IsNaN(v) {
		return None, concurrent.ErrNaN
	}
	return orFull(state.Add(v, h, clone))
}

func must(id uint32, err error) uint32 {
	if err != nil {
		panic(err)
	}
	return id
}

// Lookup returns the id of v, or [None] and false. It never waits.
func (d *DupIndexerOf[T]) Lookup(v T) (uint32, bool) {
	id := d.writable().Lookup(v).ID
	return id, id != None
}

// Value returns the value with an id. It never waits.
func (d *DupIndexerOf[T]) Value(id uint32) (T, bool) { return d.writable().Value(id) }

// Len returns the number of values at one instant. It never waits.
func (d *DupIndexerOf[T]) Len() int { return d.writable().Len() }

func prefixOf[T any](state *ids.Values[T]) prefix[T] { return prefix[T]{state.Len(), state.Value} }

// All yields, in order of id, the values that are there when the loop starts.
// It never waits, and the loop may call any method.
func (d *DupIndexerOf[T]) All() iter.Seq2[uint32, T] {
	return func(yield func(uint32, T) bool) { prefixOf(d.writable()).all(yield) }
}

// Slice returns the values at one instant, indexed by id. It never waits.
func (d *DupIndexerOf[T]) Slice() []T { return prefixOf(d.writable()).slice() }

// String prints the values at one instant as a slice. It never waits.
func (d *DupIndexerOf[T]) String() string { return show.List(prefixOf(d.writable()).values) }

// Reset empties the indexer at one instant, and keeps its limits and Hasher. It
// voids every earlier id, also those of calls that race with it. It never waits.
func (d *DupIndexerOf[T]) Reset() { d.state.Store(ids.NewValues(d.writable().Identity, d.limits)) }
