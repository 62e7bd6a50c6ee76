package trie

import "unsafe"

// branch is an inner node. Every change copies one at each level, so its size
// sets the cost of a write. That is the reason for unsafe here: a child is one
// word and one byte, where an interface or a slice would take two or three words
// and, for a bucket, one more cache miss to read. No other file casts.
type branch[V any] struct {
	// sizes says what each child points to: 0 a branch or nothing, oversize a
	// slice of slots, and anything else the first of that many slots.
	sizes    [fanout]uint8
	children [fanout]unsafe.Pointer
}

const oversize = 255

func (b *branch[V]) holdsBucket(i uint) bool { return b.sizes[i] != 0 }

// branch returns child i if it is a branch.
func (b *branch[V]) branch(i uint) *branch[V] {
	if b.holdsBucket(i) {
		return nil
	}
	return (*branch[V])(b.children[i])
}

// bucket returns child i if it is a bucket.
func (b *branch[V]) bucket(i uint) []Slot[V] {
	switch n := b.sizes[i]; n {
	case 0:
		return nil
	case oversize:
		return *(*[]Slot[V])(b.children[i])
	default:
		return unsafe.Slice((*Slot[V])(b.children[i]), n)
	}
}

func (b *branch[V]) setBranch(i uint, child *branch[V]) {
	b.sizes[i], b.children[i] = 0, unsafe.Pointer(child)
}

func (b *branch[V]) setBucket(i uint, bucket []Slot[V]) {
	switch n := len(bucket); {
	case n == 0:
		b.setBranch(i, nil)
	case n < oversize:
		b.sizes[i], b.children[i] = uint8(n), unsafe.Pointer(&bucket[0])
	default:
		boxed := bucket
		b.sizes[i], b.children[i] = oversize, unsafe.Pointer(&boxed)
	}
}

func (b *branch[V]) sameChild(other *branch[V], i uint) bool {
	return b.children[i] == other.children[i]
}

func (b *branch[V]) empty() bool { return b.children == [fanout]unsafe.Pointer{} }

// soleBucket returns b's only child, if that is a bucket that may move up a level.
func (b *branch[V]) soleBucket() []Slot[V] {
	if b == nil {
		return nil
	}
	var sole []Slot[V]
	for i := range uint(fanout) {
		if b.children[i] == nil {
			continue
		}
		if sole != nil || !b.holdsBucket(i) || b.sizes[i] > bucketMax {
			return nil
		}
		sole = b.bucket(i)
	}
	return sole
}
