// Package trie is a persistent hash trie. It files values under 64-bit hashes
// and knows nothing of keys, so it never runs a caller's code.
//
// Invariants:
//
//  1. Nothing reachable from a Trie is ever written. A change copies one path.
//  2. A branch at depth d picks its child by bits 4d to 4d+3 of the hash. A child
//     is a branch or a bucket: a flat array of the slots that share that path.
//  3. A bucket holds at most bucketMax slots, unless the hash has no bits left.
//  4. No branch is empty, and none but the root holds just one small bucket.
//
// Buckets keep the trie a level or two shallower than one leaf a value would,
// and leave few branches that are mostly empty.
package trie

import (
	"iter"
	"slices"
)

const (
	stepBits  = 4
	fanout    = 1 << stepBits
	hashBits  = 64
	bucketMax = 8
)

// Slot is a value and its hash.
type Slot[V any] struct {
	Hash  uint64
	Value V
}

// Trie is an immutable collection of slots. The zero value is empty.
type Trie[V any] struct{ root *branch[V] }

func step(hash uint64, shift uint) uint { return uint(hash>>shift) % fanout }

// Bucket returns every slot that has this hash, among a few that do not. The
// caller must not change them.
func (t Trie[V]) Bucket(hash uint64) []Slot[V] {
	for b := t.root; b != nil; hash >>= stepBits {
		i := step(hash, 0)
		if b.holdsBucket(i) {
			return b.bucket(i)
		}
		b = b.branch(i)
	}
	return nil
}

// Add returns t with one more slot.
func (t Trie[V]) Add(hash uint64, v V) Trie[V] {
	old := t.Bucket(hash)
	bucket := make([]Slot[V], len(old)+1)
	bucket[copy(bucket, old)] = Slot[V]{hash, v}
	return Trie[V]{t.root.with(hash, 0, bucket)}
}

// Set returns t with v as the value of slot i of Bucket(hash).
func (t Trie[V]) Set(hash uint64, i int, v V) Trie[V] {
	bucket := slices.Clone(t.Bucket(hash))
	bucket[i].Value = v
	return Trie[V]{t.root.with(hash, 0, bucket)}
}

// Delete returns t without slot i of Bucket(hash).
func (t Trie[V]) Delete(hash uint64, i int) Trie[V] {
	old := t.Bucket(hash)
	return Trie[V]{t.root.with(hash, 0, slices.Concat(old[:i], old[i+1:])).pruned(hash, 0)}
}

// with returns a copy of b in which bucket stands at the end of hash's path.
func (b *branch[V]) with(hash uint64, shift uint, bucket []Slot[V]) *branch[V] {
	c := new(branch[V])
	if b != nil {
		*c = *b
	}
	i := step(hash, shift)
	if child := c.branch(i); child != nil {
		c.setBranch(i, child.with(hash, shift+stepBits, bucket))
	} else {
		c.place(i, shift, bucket)
	}
	return c
}

// place makes bucket child i of a private branch, split if invariant 3 asks.
func (b *branch[V]) place(i, shift uint, bucket []Slot[V]) {
	if shift += stepBits; len(bucket) <= bucketMax || shift == hashBits {
		b.setBucket(i, bucket)
		return
	}
	var parts [fanout][]Slot[V]
	for _, s := range bucket {
		j := step(s.Hash, shift)
		parts[j] = append(parts[j], s)
	}
	child := new(branch[V])
	for j, part := range parts {
		child.place(uint(j), shift, part)
	}
	b.setBranch(i, child)
}

// pruned restores invariant 4 along hash's path, which must be private.
func (b *branch[V]) pruned(hash uint64, shift uint) *branch[V] {
	i := step(hash, shift)
	if child := b.branch(i); child != nil {
		child = child.pruned(hash, shift+stepBits)
		if bucket := child.soleBucket(); bucket != nil {
			b.setBucket(i, bucket)
		} else {
			b.setBranch(i, child)
		}
	}
	if b.empty() {
		return nil
	}
	return b
}

// All yields every value, in no useful order.
func (t Trie[V]) All() iter.Seq[V] { return t.Unshared(Trie[V]{}) }

// Unshared yields t's values, less those in parts that it shares with other. So
// it covers all that t has and other lacks, in time that follows the number of
// changes between two versions.
func (t Trie[V]) Unshared(other Trie[V]) iter.Seq[V] {
	return func(yield func(V) bool) { t.root.unshared(other.root, yield) }
}

func (b *branch[V]) unshared(other *branch[V], yield func(V) bool) bool {
	if b == nil || b == other {
		return true
	}
	if other == nil {
		other = new(branch[V])
	}
	for i := range uint(fanout) {
		if b.sameChild(other, i) {
			continue
		}
		for _, s := range b.bucket(i) {
			if !yield(s.Value) {
				return false
			}
		}
		if !b.branch(i).unshared(other.branch(i), yield) {
			return false
		}
	}
	return true
}
