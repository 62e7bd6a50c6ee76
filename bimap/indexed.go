package bimap

import (
	"errors"
	"fmt"
	"iter"
	"sync/atomic"

	"github.com/tandem/tandem/internal/jsonx"
	"github.com/tandem/tandem/multiindex"
)

// indexedPairs is the one-to-one table under Ordered, Persistent and Symmetric,
// seen from one side. It is an interface because an inverse shares its rows with a
// map whose row type it cannot name.
type indexedPairs[K, V any] interface {
	flipped() indexedPairs[V, K]
	fork() indexedPairs[K, V]

	indexedSet[K, V]
	get(K) (V, bool)

	put(indexedPolicy, K, V) (Overlap[K, V], error)
	insertAll([]Pair[K, V]) error
	delete(K) (V, bool)
	deletePair(K, V) bool
	deleteFunc(func(K, V) bool) int
	clear()

	// These need sorted keys.
	scan(bounds []orderedBound[K], backward bool) iter.Seq2[K, V]
	count([]orderedBound[K]) int
	deleteRange([]orderedBound[K]) int
}

// indexedPolicy says which stored pairs a write may evict.
type indexedPolicy struct{ byKey, byValue bool }

var (
	indexedInsert   = indexedPolicy{}
	indexedPut      = indexedPolicy{byKey: true}
	indexedForcePut = indexedPolicy{byKey: true, byValue: true}
	indexedIfAbsent = indexedPolicy{byValue: true}
)

// indexedSide is one half of the rows R, and the unique index on it.
type indexedSide[R, K any] struct {
	of     func(R) K
	with   func(R, K) R
	equal  func(a, b K) bool
	get    func(multiindex.View[R], K) (R, bool)
	delete func(multiindex.Writer[R], K) (R, bool)
	sorted *multiindex.OrderedIndex[R, K] // nil if the side is hashed
}

func indexedKey[K, V any](p Pair[K, V]) K   { return p.Key }
func indexedValue[K, V any](p Pair[K, V]) V { return p.Value }

func indexedWithKey[K, V any](p Pair[K, V], key K) Pair[K, V]     { return Pair[K, V]{key, p.Value} }
func indexedWithValue[K, V any](p Pair[K, V], value V) Pair[K, V] { return Pair[K, V]{p.Key, value} }

func indexedEqual[K comparable](a, b K) bool { return a == b }

type indexedTable[R, K, V any] struct {
	rows    *multiindex.Table[R]
	keys    *indexedSide[R, K]
	values  *indexedSide[R, V]
	inverse *indexedTable[R, V, K]
}

func newIndexed[R, K, V any](rows *multiindex.Table[R], keys *indexedSide[R, K], values *indexedSide[R, V]) indexedPairs[K, V] {
	t := &indexedTable[R, K, V]{rows: rows, keys: keys, values: values}
	t.inverse = &indexedTable[R, V, K]{rows, values, keys, t}
	return t
}

func (t *indexedTable[R, K, V]) flipped() indexedPairs[V, K] { return t.inverse }

func (t *indexedTable[R, K, V]) fork() indexedPairs[K, V] {
	return newIndexed(t.rows.Snapshot().Fork(), t.keys, t.values)
}

func (t *indexedTable[R, K, V]) unpack(row R) (K, V) { return t.keys.of(row), t.values.of(row) }

func (t *indexedTable[R, K, V]) pair(row R, ok bool) (Pair[K, V], bool) {
	return Pair[K, V]{t.keys.of(row), t.values.of(row)}, ok
}

func (t *indexedTable[R, K, V]) get(key K) (V, bool) {
	row, ok := t.keys.get(t.rows, key)
	return t.values.of(row), ok
}

func (t *indexedTable[R, K, V]) contains(key K, value V) bool { return t.holds(t.rows, key, value) }

func (t *indexedTable[R, K, V]) holds(v multiindex.View[R], key K, value V) bool {
	row, ok := t.keys.get(v, key)
	return ok && t.values.equal(t.values.of(row), value)
}

func (t *indexedTable[R, K, V]) len() int { return t.rows.Len() }

func (t *indexedTable[R, K, V]) all() iter.Seq2[K, V] { return indexedUnpacked(t.rows.All(), t.unpack) }

func (t *indexedTable[R, K, V]) put(policy indexedPolicy, key K, value V) (o Overlap[K, V], err error) {
	err = t.rows.Update(func(tx *multiindex.Tx[R]) error {
		o, err = t.stage(tx, policy, key, value)
		return err
	})
	return o, err
}

// stage is the one path by which pairs are written. After an error, tx must be dropped.
func (t *indexedTable[R, K, V]) stage(tx *multiindex.Tx[R], policy indexedPolicy, key K, value V) (o Overlap[K, V], _ error) {
	o.ByKey, o.KeyTaken = t.pair(t.keys.get(tx, key))
	o.ByValue, o.ValueTaken = t.pair(t.values.get(tx, value))
	// The write comes before the verdict, so that a NaN is reported ahead of a conflict.
	var row R
	evicted, err := tx.Overwrite(t.values.with(t.keys.with(row, key), value))
	if err != nil {
		return o, ErrNaN // Overwrite's only error, less the name of an index that the caller never saw
	}
	refusal := ConflictError[K, V]{Refused: Pair[K, V]{key, value}}
	if o.KeyTaken && !policy.byKey {
		refusal.ByKey, refusal.KeyTaken = o.ByKey, true
	}
	ownedByKey := o.KeyTaken && len(evicted) == 1
	if o.ValueTaken && !policy.byValue && (!policy.byKey || !ownedByKey) {
		refusal.ByValue, refusal.ValueTaken = o.ByValue, true
	}
	if refusal.KeyTaken || refusal.ValueTaken {
		err := refusal // only a refusal allocates
		return o, &err
	}
	return o, nil
}

func (t *indexedTable[R, K, V]) insertAll(pairs []Pair[K, V]) error {
	return t.rows.Update(func(tx *multiindex.Tx[R]) error {
		for _, p := range pairs {
			if _, err := t.stage(tx, indexedInsert, p.Key, p.Value); err != nil {
				return err
			}
		}
		return nil
	})
}

func (t *indexedTable[R, K, V]) delete(key K) (V, bool) {
	row, ok := t.keys.delete(t.rows, key)
	return t.values.of(row), ok
}

func (t *indexedTable[R, K, V]) deletePair(key K, value V) (deleted bool) {
	_ = t.rows.Update(func(tx *multiindex.Tx[R]) error {
		if t.holds(tx, key, value) {
			_, deleted = t.keys.delete(tx, key)
		}
		return nil
	})
	return deleted
}

func (t *indexedTable[R, K, V]) deleteFunc(del func(K, V) bool) int {
	return t.rows.DeleteFunc(func(row R) bool { return del(t.unpack(row)) })
}

func (t *indexedTable[R, K, V]) clear() { t.rows.Clear() }

func indexedRefusal[K, V any](_ Overlap[K, V], err error) error { return err }

// indexedForced is for a write that can fail only on a NaN, and has no error to return.
func indexedForced[K, V any](o Overlap[K, V], err error) Overlap[K, V] {
	if err != nil {
		panic(err)
	}
	return o
}

func indexedPutIfAbsent[K, V any](t indexedPairs[K, V], key K, value V) bool {
	o, err := t.put(indexedIfAbsent, key, value)
	if errors.Is(err, ErrNaN) {
		panic(err)
	}
	return !o.KeyTaken
}

// indexedSet is the least that a table of pairs can answer.
type indexedSet[K, V any] interface {
	contains(K, V) bool
	len() int
	all() iter.Seq2[K, V]
}

// indexedSame needs two tables that nobody is writing.
func indexedSame[K, V any](a, b indexedSet[K, V]) bool {
	if a.len() != b.len() {
		return false
	}
	for key, value := range a.all() {
		if !b.contains(key, value) {
			return false
		}
	}
	return true
}

// indexedCollect runs the caller's iterator to its end before any turn is taken,
// so that it may use the map.
func indexedCollect[K, V any](pairs iter.Seq2[K, V]) (all []Pair[K, V]) {
	for key, value := range pairs {
		all = append(all, Pair[K, V]{key, value})
	}
	return all
}

func indexedUnpacked[R, K, V any](rows iter.Seq[R], unpack func(R) (K, V)) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { rows(func(row R) bool { return yield(unpack(row)) }) }
}

func indexedKeys[K, V any](pairs iter.Seq2[K, V]) iter.Seq[K] {
	return func(yield func(K) bool) { pairs(func(key K, _ V) bool { return yield(key) }) }
}

func indexedValues[K, V any](pairs iter.Seq2[K, V]) iter.Seq[V] {
	return func(yield func(V) bool) { pairs(func(_ K, value V) bool { return yield(value) }) }
}

func indexedEncode[K, V any](pairs iter.Seq2[K, V]) ([]byte, error) {
	data, err := jsonx.MarshalMap(pairs)
	if err != nil {
		return nil, fmt.Errorf("bimap: encoding JSON: %w", err)
	}
	return data, nil
}

func indexedDecode[K, V any](t indexedPairs[K, V], data []byte) error {
	var pairs []Pair[K, V]
	if err := jsonx.UnmarshalMap(data, func(key K, value V) error {
		pairs = append(pairs, Pair[K, V]{key, value})
		return jsonx.CheckHashable(value)
	}); err != nil {
		return fmt.Errorf("bimap: decoding JSON: %w", err)
	}
	return t.insertAll(pairs)
}

var errIndexedSnapshot = errors.New("bimap: cannot decode into a snapshot, which never changes")

// indexedLazy is a value made on first use. Racing first users each make one, and
// all get the winner's, so none waits.
type indexedLazy[T any] struct{ p atomic.Pointer[T] }

func (l *indexedLazy[T]) set(v T) { l.p.Store(&v) }

func (l *indexedLazy[T]) get(build func() T) T {
	if l.p.Load() == nil {
		v := build()
		l.p.CompareAndSwap(nil, &v)
	}
	return *l.p.Load()
}
