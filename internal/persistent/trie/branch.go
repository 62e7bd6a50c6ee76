package trie

import (
	"unsafe" // A child is one word and one byte, where a slice would take three words.

	"github.com/tandem/tandem/internal/base/typed"
)

// branch is an inner node. A lone change copies one at each level, so its size sets
// the cost of a write.
type branch struct {
	generation uint64
	// sizes says what each child points to: 0 a branch or nothing, and anything else
	// the first of that many slots.
	sizes [fanout]uint8
	// roomy has a bit for each bucket that this generation made with spare room. Only
	// those are changed in place.
	roomy    uint16
	children [fanout]typed.Ref
}

var emptyBranch branch

// owned returns b, or a copy of it, that e may write.
func (b *branch) owned(e Edit) *branch {
	if b == nil {
		return &branch{generation: e.Generation}
	}
	if b.generation == e.Generation {
		return b
	}
	c := *b
	c.generation, c.roomy = e.Generation, 0
	return &c
}

// branch returns child i if it is a branch.
func (b *branch) branch(i uint) *branch {
	if b.sizes[i] != 0 {
		return nil
	}
	return (*branch)(b.children[i])
}

// bucket returns child i if it is a bucket.
func (b *branch) bucket(i uint) []Slot {
	if b.sizes[i] == 0 {
		return nil
	}
	return unsafe.Slice((*Slot)(b.children[i]), b.sizes[i])
}

// roomFor is the least room that a roomy bucket of n slots has.
func roomFor(n int) int { return (n + 7) &^ 7 }

func newBucket(e Edit, n int) []Slot {
	if e.Roomy {
		return make([]Slot, n, roomFor(n))
	}
	return make([]Slot, n)
}

// resized returns n slots to be bucket i, of which the first few are kept.
func (b *branch) resized(e Edit, i uint, n, keep int) (bucket []Slot, roomy bool) {
	old := b.bucket(i)
	// A bucket that has shrunk by a whole step is copied, so that its room comes back.
	if b.roomy&(1<<i) != 0 && roomFor(n) == roomFor(len(old)) {
		return unsafe.Slice(&old[0], max(n, len(old)))[:n], true
	}
	bucket = newBucket(e, n)
	copy(bucket, old[:keep])
	return bucket, e.Roomy
}

func (b *branch) setBranch(i uint, child *branch) {
	b.sizes[i], b.children[i] = 0, typed.Ref(child)
	b.roomy &^= 1 << i
}

func (b *branch) setBucket(i uint, bucket []Slot, roomy bool) {
	b.setBranch(i, nil)
	if len(bucket) == 0 {
		return
	}
	b.sizes[i], b.children[i] = uint8(len(bucket)), typed.Ref(&bucket[0])
	if roomy {
		b.roomy |= 1 << i
	}
}

// soleBucket returns b's only child, if that is a bucket.
func (b *branch) soleBucket() (sole []Slot) {
	for i := range uint(fanout) {
		if b.children[i] == nil {
			continue
		}
		if sole != nil || b.sizes[i] == 0 {
			return nil
		}
		sole = b.bucket(i)
	}
	return sole
}
