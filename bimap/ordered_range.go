package bimap

import (
	"iter"
	"slices"

	"github.com/tandem/tandem/multiindex"
)

// OrderedRange is the pairs of an [Ordered] or an [OrderedSnapshot] whose keys lie
// within bounds. It is a live view: each call reads the map as it is then, at one
// instant, and never waits.
//
// Each bound narrows the range. Bounds that cross, or a NaN bound, leave it empty.
// The zero value is empty too.
type OrderedRange[K, V any] struct {
	pairs  indexedPairs[K, V]
	bounds []orderedBound[K]
}

type orderedBound[K any] struct {
	edge orderedEdge
	key  K
}

type orderedEdge int

const (
	orderedAtLeast orderedEdge = iota
	orderedAbove
	orderedAtMost
	orderedBelow
)

func (r OrderedRange[K, V]) narrow(edge orderedEdge, key K) OrderedRange[K, V] {
	return OrderedRange[K, V]{r.pairs, append(slices.Clip(r.bounds), orderedBound[K]{edge, key})}
}

// AtLeast narrows r to keys from key up.
func (r OrderedRange[K, V]) AtLeast(key K) OrderedRange[K, V] { return r.narrow(orderedAtLeast, key) }

// Above narrows r to keys greater than key.
func (r OrderedRange[K, V]) Above(key K) OrderedRange[K, V] { return r.narrow(orderedAbove, key) }

// AtMost narrows r to keys up to and including key.
func (r OrderedRange[K, V]) AtMost(key K) OrderedRange[K, V] { return r.narrow(orderedAtMost, key) }

// Below narrows r to keys less than key.
func (r OrderedRange[K, V]) Below(key K) OrderedRange[K, V] { return r.narrow(orderedBelow, key) }

// All yields the pairs in r, lowest key first. It never waits.
func (r OrderedRange[K, V]) All() iter.Seq2[K, V] { return r.scan(false) }

// Backward yields what All does, in reverse. It never waits.
func (r OrderedRange[K, V]) Backward() iter.Seq2[K, V] { return r.scan(true) }

// First returns the pair in r with the lowest key. It never waits.
func (r OrderedRange[K, V]) First() (K, V, bool) { return orderedFirst(r.All()) }

// Last returns the pair in r with the highest key. It never waits.
func (r OrderedRange[K, V]) Last() (K, V, bool) { return orderedFirst(r.Backward()) }

// Len returns the number of pairs in r, in O(log n). It never waits.
func (r OrderedRange[K, V]) Len() int {
	if r.pairs == nil {
		return 0
	}
	return r.pairs.count(r.bounds)
}

func (r OrderedRange[K, V]) scan(backward bool) iter.Seq2[K, V] {
	if r.pairs == nil {
		return func(func(K, V) bool) {}
	}
	return r.pairs.scan(r.bounds, backward)
}

func orderedFirst[K, V any](pairs iter.Seq2[K, V]) (key K, value V, ok bool) {
	for key, value := range pairs {
		return key, value, true
	}
	return key, value, false
}

func (t *indexedTable[R, K, V]) within(bounds []orderedBound[K]) multiindex.Range[R, K] {
	r := t.keys.sorted.Range()
	for _, b := range bounds {
		switch b.edge {
		case orderedAtLeast:
			r = r.AtLeast(b.key)
		case orderedAbove:
			r = r.Above(b.key)
		case orderedAtMost:
			r = r.AtMost(b.key)
		case orderedBelow:
			r = r.Below(b.key)
		}
	}
	return r
}

func (t *indexedTable[R, K, V]) scan(bounds []orderedBound[K], backward bool) iter.Seq2[K, V] {
	if backward {
		return indexedUnpacked(t.within(bounds).Backward(t.rows), t.unpack)
	}
	return indexedUnpacked(t.within(bounds).All(t.rows), t.unpack)
}

func (t *indexedTable[R, K, V]) count(bounds []orderedBound[K]) int {
	return t.within(bounds).Count(t.rows)
}

func (t *indexedTable[R, K, V]) deleteRange(bounds []orderedBound[K]) int {
	return len(t.within(bounds).DeleteAll(t.rows))
}
