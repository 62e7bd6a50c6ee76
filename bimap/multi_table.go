package bimap

import (
	"iter"

	"github.com/tandem/tandem/multiindex"
)

// multiPairs is the table under a Multi, seen from one side. It is an interface for
// the same reason as indexedPairs.
type multiPairs[K, V comparable] interface {
	flipped() multiPairs[V, K]
	fork() multiPairs[K, V]

	indexedSet[K, V]
	first(K) (V, bool)
	valuesOf(K) iter.Seq[V]
	count(K) int
	distinctKeys() iter.Seq[K]
	keyCount() int

	put(multiPolicy, ...Pair[K, V]) (Overlap[K, V], bool, error)
	delete(K) []V
	deletePair(K, V) bool
	deleteFunc(func(K, V) bool) int
	clear()
}

type multiPolicy int

const (
	multiInsert multiPolicy = iota // refuses a conflict; a pair that is there is left alone
	multiForce                     // evicts a conflict
	multiDecode                    // refuses a conflict, and a pair that is there
)

// multiSide is one half of the rows R, and the index on it.
type multiSide[R, K comparable] struct {
	*multiindex.HashedIndex[R, K]
	of     func(R) K
	with   func(R, K) R
	single bool // a K is in one pair at most
}

type multiTable[R, K, V comparable] struct {
	rows    *multiindex.Table[R]
	pairs   *multiindex.UniqueIndex[R, R]
	keys    *multiSide[R, K]
	values  *multiSide[R, V]
	inverse *multiTable[R, V, K]
}

func newMultiPairs[K, V comparable](singleKeys bool) multiPairs[K, V] {
	type row = Pair[K, V]
	pairs := multiindex.Unique("pair", func(r row) row { return r })
	keys := &multiSide[row, K]{multiindex.Hashed("key", indexedKey[K, V]), indexedKey[K, V], indexedWithKey[K, V], singleKeys}
	values := &multiSide[row, V]{multiindex.Hashed("value", indexedValue[K, V]), indexedValue[K, V], indexedWithValue[K, V], false}
	return multiTable[row, K, V]{pairs: pairs, keys: keys, values: values}.over(multiindex.New(pairs, keys.HashedIndex, values.HashedIndex))
}

// over returns a table like t that holds rows.
func (t multiTable[R, K, V]) over(rows *multiindex.Table[R]) multiPairs[K, V] {
	t.rows, t.inverse = rows, &multiTable[R, V, K]{rows, t.pairs, t.values, t.keys, &t}
	return &t
}

func (t *multiTable[R, K, V]) flipped() multiPairs[V, K] { return t.inverse }
func (t *multiTable[R, K, V]) fork() multiPairs[K, V]    { return t.over(t.rows.Snapshot().Fork()) }

func (t *multiTable[R, K, V]) pack(key K, value V) (row R) {
	return t.values.with(t.keys.with(row, key), value)
}

func (t *multiTable[R, K, V]) unpack(row R) (K, V) { return t.keys.of(row), t.values.of(row) }

func (t *multiTable[R, K, V]) pair(row R, ok bool) (Pair[K, V], bool) {
	return Pair[K, V]{t.keys.of(row), t.values.of(row)}, ok
}

func (t *multiTable[R, K, V]) first(key K) (V, bool) {
	row, ok := t.keys.First(t.rows, key)
	return t.values.of(row), ok
}

func (t *multiTable[R, K, V]) valuesOf(key K) iter.Seq[V] {
	return indexedValues(indexedUnpacked(t.keys.All(t.rows, key), t.unpack))
}

func (t *multiTable[R, K, V]) contains(key K, value V) bool {
	return t.pairs.Contains(t.rows, t.pack(key, value))
}

func (t *multiTable[R, K, V]) count(key K) int           { return t.keys.Count(t.rows, key) }
func (t *multiTable[R, K, V]) distinctKeys() iter.Seq[K] { return t.keys.Keys(t.rows) }
func (t *multiTable[R, K, V]) keyCount() int             { return t.keys.KeyCount(t.rows) }
func (t *multiTable[R, K, V]) len() int                  { return t.rows.Len() }
func (t *multiTable[R, K, V]) all() iter.Seq2[K, V]      { return indexedUnpacked(t.rows.All(), t.unpack) }

// put writes all of pairs or none. It returns what the last one evicted, and
// whether it was new.
func (t *multiTable[R, K, V]) put(policy multiPolicy, pairs ...Pair[K, V]) (evicted Overlap[K, V], added bool, err error) {
	err = t.rows.Update(func(tx *multiindex.Tx[R]) error {
		for _, p := range pairs {
			if evicted, added, err = t.stage(tx, policy, p); err != nil {
				break
			}
		}
		return err
	})
	return evicted, added, err
}

func (t *multiTable[R, K, V]) stage(tx *multiindex.Tx[R], policy multiPolicy, p Pair[K, V]) (o Overlap[K, V], added bool, _ error) {
	row := t.pack(p.Key, p.Value)
	switch there := t.pairs.Contains(tx, row); {
	case !indexedEqual(p, p):
		return o, false, ErrNaN
	case there && policy == multiDecode:
		return o, false, &ConflictError[K, V]{p, Overlap[K, V]{p, p, true, true}}
	case there:
		return o, false, nil
	}
	if t.keys.single {
		o.ByKey, o.KeyTaken = t.pair(t.keys.First(tx, p.Key))
	}
	if t.values.single {
		o.ByValue, o.ValueTaken = t.pair(t.values.First(tx, p.Value))
	}
	switch {
	case policy != multiForce && (o.KeyTaken || o.ValueTaken):
		return o, false, &ConflictError[K, V]{p, o}
	case o.KeyTaken:
		t.keys.DeleteAll(tx, p.Key)
	case o.ValueTaken:
		t.values.DeleteAll(tx, p.Value)
	}
	return o, true, tx.Insert(row)
}

func (t *multiTable[R, K, V]) delete(key K) (values []V) {
	for _, row := range t.keys.DeleteAll(t.rows, key) {
		values = append(values, t.values.of(row))
	}
	return values
}

func (t *multiTable[R, K, V]) deletePair(key K, value V) bool {
	_, ok := t.pairs.Delete(t.rows, t.pack(key, value))
	return ok
}

func (t *multiTable[R, K, V]) deleteFunc(del func(K, V) bool) int {
	return t.rows.DeleteFunc(func(row R) bool { return del(t.unpack(row)) })
}

func (t *multiTable[R, K, V]) clear() { t.rows.Clear() }
