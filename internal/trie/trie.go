// Package trie is a persistent hash trie. It files values under 64-bit hashes
// and knows nothing of keys, so it never runs a caller's code.
//
// Invariants:
//
//  1. Nothing reachable from a Trie is ever written. A change copies one path.
//  2. A branch at depth d picks its child by bits 4d to 4d+3 of the hash. A child
//     is a branch or a bucket: the slots that share that path, sorted by hash.
//  3. A bucket holds at most bucketMax slots, unless the hash has no bits left.
//  4. No branch is empty, and none but the root holds just one small bucket.
//
// A lookup costs its cache misses. Large buckets leave so few branches that these
// stay in cache, and in a sorted bucket a slot's place can be guessed.
package trie

import (
	"iter"
	"slices"
)

const (
	stepBits  = 4
	fanout    = 1 << stepBits
	hashBits  = 64
	bucketMax = 64
)

// Slot is a value and its hash.
type Slot[V any] struct {
	Hash  uint64
	Value V
}

// Trie is an immutable collection of slots. The zero value is empty.
type Trie[V any] struct{ root *branch[V] }

func step(hash uint64, shift uint) uint { return uint(hash>>shift) % fanout }

// Find returns the slots that have this hash, oldest first. The caller must not
// change them.
func (t Trie[V]) Find(hash uint64) []Slot[V] {
	bucket, lo, hi := t.locate(hash)
	return bucket[lo:hi]
}

// locate returns hash's bucket, in which its slots are lo to hi-1.
func (t Trie[V]) locate(hash uint64) (bucket []Slot[V], lo, hi int) {
	for b, rest := t.root, hash; b != nil; rest >>= stepBits {
		i := step(rest, 0)
		if b.holdsBucket(i) {
			bucket = b.bucket(i)
			break
		}
		b = b.branch(i)
	}
	// Hashes are spread evenly, so the top bits say about where this one stands.
	lo = int(hash >> 32 * uint64(len(bucket)) >> 32)
	for lo < len(bucket) && bucket[lo].Hash < hash {
		lo++
	}
	for lo > 0 && bucket[lo-1].Hash >= hash {
		lo--
	}
	for hi = lo; hi < len(bucket) && bucket[hi].Hash == hash; {
		hi++
	}
	return bucket, lo, hi
}

// Add returns t with one more slot.
func (t Trie[V]) Add(hash uint64, v V) Trie[V] {
	old, _, at := t.locate(hash)
	bucket := make([]Slot[V], len(old)+1)
	copy(bucket, old[:at])
	bucket[at] = Slot[V]{hash, v}
	copy(bucket[at+1:], old[at:])
	return Trie[V]{t.root.with(hash, 0, bucket)}
}

// Set returns t with v as the value of slot i of Find(hash).
func (t Trie[V]) Set(hash uint64, i int, v V) Trie[V] {
	old, lo, _ := t.locate(hash)
	bucket := slices.Clone(old)
	bucket[lo+i].Value = v
	return Trie[V]{t.root.with(hash, 0, bucket)}
}

// Delete returns t without slot i of Find(hash).
func (t Trie[V]) Delete(hash uint64, i int) Trie[V] {
	old, lo, _ := t.locate(hash)
	return Trie[V]{t.root.with(hash, 0, slices.Concat(old[:lo+i], old[lo+i+1:])).pruned(hash, 0)}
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
