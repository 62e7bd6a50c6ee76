// Package ranked has persistent lists whose items are reached by position.
//
// Every change is by position too. Order is the caller's business, through
// Search, so a comparison that lies or panics cannot damage a structure.
package ranked

import "iter"

// Tree is an immutable list with O(log n) changes. The zero value is empty.
// A position out of range is the caller's bug, and panics.
//
// It is a weight-balanced tree, with the parameters (3, 2) that Hirai and
// Yamamoto proved sound. Invariants:
//
//  1. A node is never written once built. A change copies one path.
//  2. Neither child of a node weighs more than three times the other, where a
//     tree's weight is its length plus one.
//
// The B-tree libraries cannot tell an item's position, and their copy writes to
// its source, which readers of a shared version must not do.
type Tree[E any] struct{ root *node[E] }

type node[E any] struct {
	left, right *node[E]
	size        int
	item        E
}

func (n *node[E]) len() int {
	if n == nil {
		return 0
	}
	return n.size
}

func (n *node[E]) weight() int { return n.len() + 1 }

// Len returns the number of items.
func (t Tree[E]) Len() int { return t.root.len() }

// Any returns some item of a tree that is not empty, in O(1).
func (t Tree[E]) Any() E { return t.root.item }

// At returns the item at position i.
func (t Tree[E]) At(i int) E {
	for n := t.root; ; {
		switch before := n.left.len(); {
		case i < before:
			n = n.left
		case i > before:
			n, i = n.right, i-before-1
		default:
			return n.item
		}
	}
}

// Search returns the first position whose item satisfies reached, or Len, as
// sort.Search does.
func (t Tree[E]) Search(reached func(E) bool) int {
	i := 0
	for n := t.root; n != nil; {
		if reached(n.item) {
			n = n.left
		} else {
			// The right child is read next anyway; the left would be a cache miss.
			i += n.size - n.right.len()
			n = n.right
		}
	}
	return i
}

// Find returns an item for which locate is zero. It must be negative for the
// items before those, and positive for the items after.
func (t Tree[E]) Find(locate func(E) int) (item E, ok bool) {
	for n := t.root; n != nil; {
		switch c := locate(n.item); {
		case c > 0:
			n = n.left
		case c < 0:
			n = n.right
		default:
			return n.item, true
		}
	}
	return item, false
}

// Insert returns t with item at position i, which may be Len.
func (t Tree[E]) Insert(i int, item E) Tree[E] {
	return Tree[E]{builder[E]{}.insert(t.root, i, item)}
}

// Delete returns t without the item at position i.
func (t Tree[E]) Delete(i int) Tree[E] { return Tree[E]{builder[E]{}.delete(t.root, i)} }

// Set returns t with item in place of the one at position i.
func (t Tree[E]) Set(i int, item E) Tree[E] { return Tree[E]{t.root.set(i, item)} }

func (n *node[E]) set(i int, item E) *node[E] {
	c := *n
	switch before := n.left.len(); {
	case i < before:
		c.left = n.left.set(i, item)
	case i > before:
		c.right = n.right.set(i-before-1, item)
	default:
		c.item = item
	}
	return &c
}

// All yields every item in order.
func (t Tree[E]) All() iter.Seq[E] { return t.Forward(0, t.Len()) }

// Forward yields the items at positions lo to hi-1. The bounds may lie outside.
func (t Tree[E]) Forward(lo, hi int) iter.Seq[E] {
	return func(yield func(E) bool) { t.root.forward(lo, hi, yield) }
}

// Backward yields what Forward does, last first.
func (t Tree[E]) Backward(lo, hi int) iter.Seq[E] {
	return func(yield func(E) bool) { t.root.backward(lo, hi, yield) }
}

func (n *node[E]) forward(lo, hi int, yield func(E) bool) bool {
	if n == nil || hi <= 0 || lo >= n.size {
		return true
	}
	at := n.left.len()
	return n.left.forward(lo, hi, yield) &&
		(at < lo || at >= hi || yield(n.item)) &&
		n.right.forward(max(lo, 0)-at-1, hi-at-1, yield)
}

func (n *node[E]) backward(lo, hi int, yield func(E) bool) bool {
	if n == nil || hi <= 0 || lo >= n.size {
		return true
	}
	at := n.left.len()
	return n.right.backward(max(lo, 0)-at-1, hi-at-1, yield) &&
		(at < lo || at >= hi || yield(n.item)) &&
		n.left.backward(lo, hi, yield)
}
