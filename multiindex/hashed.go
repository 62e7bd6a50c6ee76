package multiindex

import (
	"iter"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/ranked"
	"github.com/tandem/tandem/internal/trie"
)

// HashedIndex is a hashed index in which rows may share a key. The rows of one key
// stand in insertion order.
type HashedIndex[T, K any] struct {
	*declaration[T]
	keys Keys[T, K]
	identity[K]
}

// Hashed declares a hashed index of one key a row, which rows may share.
func Hashed[T any, K comparable](name string, key func(T) K) *HashedIndex[T, K] {
	return HashedBy(name, One(key), Comparable[K]())
}

// HashedBy is [Hashed] for any number of keys a row, told apart by h. The keys
// need not be comparable. A nil h panics: for ==, pass [Comparable].
func HashedBy[T, K any](name string, keys Keys[T, K], h concurrent.Hasher[K]) *HashedIndex[T, K] {
	keys.mustBeSet(name)
	x := &HashedIndex[T, K]{keys: keys, identity: newIdentity(name, h)}
	x.declaration = &declaration[T]{name: name, swap: x.refile, checkDecoded: hashableCheck(keys, h)}
	return x
}

// All yields the rows that have key at one instant, oldest first. It never waits.
func (x *HashedIndex[T, K]) All(v View[T], key K) iter.Seq[T] {
	return scan(x.declaration, v, func(v *version[T]) iter.Seq[T] {
		return mapped(x.find(v, key).All(), entry[T, K].row)
	})
}

// First returns the oldest row that has key. It never waits.
func (x *HashedIndex[T, K]) First(v View[T], key K) (T, bool) { return x.RefAt(key, 0).Get(v) }

// Count returns how many rows have key, without visiting them. It never waits.
func (x *HashedIndex[T, K]) Count(v View[T], key K) int { return x.find(v.view(), key).Len() }

// Contains reports whether a row has key. It never waits.
func (x *HashedIndex[T, K]) Contains(v View[T], key K) bool { return x.Count(v, key) > 0 }

// Keys yields each key of one instant once, in no fixed order, as its oldest row
// spells it. It never waits.
func (x *HashedIndex[T, K]) Keys(v View[T]) iter.Seq[K] {
	return scan(x.declaration, v, func(v *version[T]) iter.Seq[K] {
		return mapped(x.root(v).groups.All(), func(g ranked.Tree[entry[T, K]]) K { return g.At(0).key })
	})
}

// KeyCount returns the number of distinct keys, in O(1). It never waits.
func (x *HashedIndex[T, K]) KeyCount(v View[T]) int { return x.root(v.view()).n }

// RefAt names the row at position i, from 0, among those that have key.
func (x *HashedIndex[T, K]) RefAt(key K, i int) Ref[T] {
	return Ref[T]{func(v *version[T]) *record[T] {
		if g := x.find(v, key); i >= 0 && i < g.Len() {
			return g.At(i).rec
		}
		return nil
	}}
}

// DeleteAll takes the rows that have key out of every index at one instant, and
// returns them. It waits for other writers.
func (x *HashedIndex[T, K]) DeleteAll(w Writer[T], key K) []T {
	return removeAll(w, func(v *version[T]) iter.Seq[*record[T]] {
		return mapped(x.find(v, key).All(), entry[T, K].record)
	})
}

// hashedRoot has a group for each key: its entries by serial, never none.
type hashedRoot[T, K any] struct {
	groups trie.Trie[ranked.Tree[entry[T, K]]]
	n      int
}

func (x *HashedIndex[T, K]) root(v *version[T]) hashedRoot[T, K] {
	return rootAt[hashedRoot[T, K]](v, x.slot(v))
}

func (x *HashedIndex[T, K]) find(v *version[T], key K) ranked.Tree[entry[T, K]] {
	_, group := x.group(x.root(v), x.hash(key), key)
	return group
}

// group returns key's group and its place among those of its hash, or -1.
func (x *HashedIndex[T, K]) group(r hashedRoot[T, K], hash uint64, key K) (int, ranked.Tree[entry[T, K]]) {
	for i, s := range r.groups.Find(hash) {
		if x.equal(s.Value.Any().key, key) {
			return i, s.Value
		}
	}
	return -1, ranked.Tree[entry[T, K]]{}
}

func (x *HashedIndex[T, K]) refile(d *draft[T], slot int, old, rec *record[T]) error {
	r := rootAt[hashedRoot[T, K]](&d.version, slot)
	var hashBuf [1]uint64
	for _, hash := range filedUnder(old, slot, &hashBuf) {
		r.remove(hash, old)
	}
	var keyBuf [1]K
	hashes := hashBuf[:0]
	for _, key := range x.keys.of(rec, &keyBuf) {
		if !x.equal(key, key) {
			return ErrNaN
		}
		hash := x.hash(key)
		i, group := x.group(r, hash, key)
		pos, repeated := placeInGroup(group, rec)
		if repeated {
			continue
		}
		if group = group.Insert(pos, entry[T, K]{key, rec}); i >= 0 {
			r.groups = r.groups.Set(hash, i, group)
		} else {
			r = hashedRoot[T, K]{r.groups.Add(hash, group), r.n + 1}
		}
		hashes = append(hashes, hash)
	}
	if rec != nil {
		rec.filings[slot] = newFiling(hashes)
	}
	d.roots[slot] = r
	return nil
}

// remove takes rec out of one group with this hash, and drops the group if that
// empties it.
func (r *hashedRoot[T, K]) remove(hash uint64, rec *record[T]) {
	for i, s := range r.groups.Find(hash) {
		switch pos, found := placeInGroup(s.Value, rec); {
		case !found:
			continue
		case s.Value.Len() > 1:
			r.groups = r.groups.Set(hash, i, s.Value.Delete(pos))
		default:
			r.groups, r.n = r.groups.Delete(hash, i), r.n-1
		}
		return
	}
}

func placeInGroup[T, K any](group ranked.Tree[entry[T, K]], rec *record[T]) (pos int, found bool) {
	pos = group.Search(func(e entry[T, K]) bool { return e.rec.serial >= rec.serial })
	return pos, pos < group.Len() && group.At(pos).rec == rec
}
