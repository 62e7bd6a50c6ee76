package multiindex

import (
	"slices"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/trie"
)

// UniqueIndex is a hashed index in which a key belongs to at most one row.
type UniqueIndex[T any, K any] struct {
	*declaration[T]
	keys Keys[T, K]
	identity[K]
}

// Unique declares a hashed index of one key a row, which no two rows may share.
// For a composite key, return a struct.
func Unique[T any, K comparable](name string, key func(T) K) *UniqueIndex[T, K] {
	return UniqueBy(name, One(key), Comparable[K]())
}

// UniqueBy is [Unique] for any number of keys a row, told apart by h. The keys
// need not be comparable. A nil h panics: for ==, pass [Comparable].
func UniqueBy[T, K any](name string, keys Keys[T, K], h concurrent.Hasher[K]) *UniqueIndex[T, K] {
	keys.mustBeSet(name)
	x := &UniqueIndex[T, K]{keys: keys, identity: newIdentity(name, h)}
	x.declaration = &declaration[T]{name: name, swap: x.refile, checkDecoded: hashableCheck(keys, h)}
	return x
}

// Get returns the row that has key. It never waits.
func (x *UniqueIndex[T, K]) Get(v View[T], key K) (T, bool) { return x.find(v.view(), key).found() }

// Contains reports whether a row has key. It never waits.
func (x *UniqueIndex[T, K]) Contains(v View[T], key K) bool { return x.find(v.view(), key) != nil }

// Ref names the row that has key.
func (x *UniqueIndex[T, K]) Ref(key K) Ref[T] {
	return Ref[T]{func(v *version[T]) *record[T] { return x.find(v, key) }}
}

// Modify is [Ref.Modify] on the row that has key: atomic, and free to change any
// key. It waits for other writers, and they wait for f.
func (x *UniqueIndex[T, K]) Modify(w Writer[T], key K, f func(T) T) error {
	return x.Ref(key).Modify(w, f)
}

// Delete takes the row that has key out of every index at one instant, and
// returns it. It waits for other writers.
func (x *UniqueIndex[T, K]) Delete(w Writer[T], key K) (T, bool) { return x.Ref(key).Delete(w) }

func (x *UniqueIndex[T, K]) entries(v *version[T]) trie.Trie[entry[T, K]] {
	return rootAt[trie.Trie[entry[T, K]]](v, x.slot(v))
}

func (x *UniqueIndex[T, K]) find(v *version[T], key K) *record[T] {
	hash := x.hash(key)
	for _, s := range x.entries(v).Find(hash) {
		if x.equal(s.Value.key, key) {
			return s.Value.rec
		}
	}
	return nil
}

func (x *UniqueIndex[T, K]) refile(d *draft[T], slot int, old, rec *record[T]) error {
	entries := rootAt[trie.Trie[entry[T, K]]](&d.version, slot)
	var hashBuf [1]uint64
	for _, hash := range filedUnder(old, slot, &hashBuf) {
		entries = entries.Delete(hash, slices.IndexFunc(entries.Find(hash), func(s trie.Slot[entry[T, K]]) bool {
			return s.Value.rec == old
		}))
	}
	var keyBuf [1]K
	hashes := hashBuf[:0]
	for _, key := range x.keys.of(rec, &keyBuf) {
		if !x.equal(key, key) {
			return ErrNaN
		}
		hash := x.hash(key)
		// Slots keep their order, so if rec repeats this key, it is the last match.
		var holder *record[T]
		for _, s := range entries.Find(hash) {
			if x.equal(s.Value.key, key) {
				holder = s.Value.rec
			}
		}
		if holder == rec {
			continue
		}
		if holder != nil {
			d.clashes = append(d.clashes, clash[T]{x.name, key, holder})
		}
		entries, hashes = entries.Add(hash, entry[T, K]{key, rec}), append(hashes, hash)
	}
	if rec != nil {
		rec.filings[slot] = newFiling(hashes)
	}
	d.roots[slot] = entries
	return nil
}
