// Package trie is a persistent map from hashes to pointers. It knows nothing of keys,
// so it never runs a caller's code.
//
// Invariants:
//
//  1. A change writes only the nodes of its own generation (see [Edit]), and copies
//     the others on its path.
//  2. A branch at depth d picks its child by the dth four bits of the hash, from the
//     top. A child is a branch or a bucket: the slots that share that path, in order.
//  3. A bucket holds at most bucketMax slots, and no two slots have one hash.
//  4. No branch is empty, and none but the root holds just one bucket.
//
// A lookup costs its cache misses. Large buckets leave so few branches that these
// stay in cache, and in a sorted bucket a slot's place can be guessed.
package trie

import "github.com/tandem/tandem/internal/base/typed"

const (
	// stepBits gives a branch 16 children, which keeps the path that a write copies small.
	stepBits = 4
	fanout   = 1 << stepBits
	// bucketMax weighs a read against a write, which copies a whole bucket.
	bucketMax = 64
)

// TagMask is the bits of a slot's word that are not part of its hash. They are the
// caller's, to say what the slot points to.
const TagMask = 3

// Slot is a pointer and the word that it is filed under.
type Slot struct {
	Word uint64
	Ptr  typed.Ref
}

// Edit is the right to change some nodes in place.
type Edit struct {
	// Generation marks the nodes that are made. It must be above that of every node
	// that anyone else can reach.
	Generation uint64
	// Roomy gives new nodes room to grow, which pays only in a long run of changes.
	Roomy bool
}

// Trie is a collection of slots. The zero value is empty.
type Trie struct{ root *branch }

func step(rest uint64) uint { return uint(rest >> (64 - stepBits)) }

// Get returns the slot that has this hash, or one whose Ptr is nil.
func (t Trie) Get(hash uint64) Slot {
	for b, rest := t.root, hash; b != nil; rest <<= stepBits {
		i := step(rest)
		if b.sizes[i] != 0 {
			bucket := b.bucket(i)
			if at, found := place(bucket, hash, rest); found {
				return bucket[at]
			}
			break
		}
		b = (*branch)(b.children[i])
	}
	return Slot{}
}

// place returns where a hash stands or belongs in its bucket. Hashes are spread
// evenly, so the bits that follow the bucket's path say about where to look.
func place(bucket []Slot, hash, rest uint64) (at int, found bool) {
	hash &^= TagMask
	at = int(rest << stepBits >> 32 * uint64(len(bucket)) >> 32)
	for at < len(bucket) && bucket[at].Word < hash {
		at++
	}
	for at > 0 && bucket[at-1].Word >= hash {
		at--
	}
	return at, at < len(bucket) && bucket[at].Word&^TagMask == hash
}

// Set files s in place of any slot with its hash. If its Ptr is nil, it only removes
// that slot.
func (t *Trie) Set(e Edit, s Slot) { t.root = t.root.set(e, s, 0) }

func (b *branch) set(e Edit, s Slot, shift uint) *branch {
	b = b.owned(e)
	i := step(s.Word << shift)
	if child := b.branch(i); child != nil {
		child = child.set(e, s, shift+stepBits)
		b.setBranch(i, child)
		if s.Ptr == nil && child != nil {
			if sole := child.soleBucket(); sole != nil {
				b.setBucket(i, sole, false)
			}
		}
	} else {
		b.setInBucket(e, i, s, shift)
	}
	if s.Ptr == nil && b.children == [fanout]typed.Ref{} {
		return nil
	}
	return b
}

func (b *branch) setInBucket(e Edit, i uint, s Slot, shift uint) {
	old := b.bucket(i)
	at, found := place(old, s.Word, s.Word<<shift)
	kept, n := old[at:], len(old)
	if found {
		kept, n = kept[1:], n-1
	}
	if s.Ptr != nil {
		n++
	}
	bucket, roomy := b.resized(e, i, n, at)
	copy(bucket[n-len(kept):], kept)
	clear(bucket[n:cap(bucket)])
	if s.Ptr != nil {
		bucket[at] = s
	}
	if n > bucketMax {
		b.setBranch(i, split(e, bucket, shift+stepBits))
	} else {
		b.setBucket(i, bucket, roomy)
	}
}

// split returns a branch for more slots than a bucket holds.
func split(e Edit, slots []Slot, shift uint) *branch {
	b := &branch{generation: e.Generation}
	for len(slots) > 0 {
		i, n := step(slots[0].Word<<shift), 1
		for n < len(slots) && step(slots[n].Word<<shift) == i {
			n++
		}
		if n > bucketMax {
			b.setBranch(i, split(e, slots[:n], shift+stepBits))
		} else {
			bucket := newBucket(e, n)
			copy(bucket, slots)
			b.setBucket(i, bucket, e.Roomy)
		}
		slots = slots[n:]
	}
	return b
}

// Unshared yields t's slots, less those in parts that it shares with other. So it
// covers all that t has and other lacks, in time that follows the number of changes
// between two versions.
func (t Trie) Unshared(other Trie, yield func(Slot) bool) bool {
	return t.root.unshared(other.root, yield)
}

func (b *branch) unshared(other *branch, yield func(Slot) bool) bool {
	if b == nil || b == other {
		return true
	}
	if other == nil {
		other = &emptyBranch
	}
	for i := range uint(fanout) {
		if b.children[i] == other.children[i] {
			continue
		}
		for _, s := range b.bucket(i) {
			if !yield(s) {
				return false
			}
		}
		if !b.branch(i).unshared(other.branch(i), yield) {
			return false
		}
	}
	return true
}
