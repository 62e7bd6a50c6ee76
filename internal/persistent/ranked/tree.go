// Package ranked has persistent lists whose items are reached by position.
//
// Every change is by position too. Order is the caller's business, through Search, so
// a comparison that lies or panics cannot damage a structure.
package ranked

import (
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/persistent/trie"
)

// Item is a pointer, and a word that spares a search from following it.
type Item = trie.Slot

// Edit is the right to change some nodes in place.
type Edit = trie.Edit

// Tree is a list with O(log n) changes. The zero value is empty. A position out of
// range is the caller's bug, and panics.
//
// It is a B+ tree that counts the items under each child. Invariants:
//
//  1. A change writes only the nodes of its own generation, and copies the others on
//     its path.
//  2. All leaves lie at one depth. Every node but the root is at least a quarter
//     full, and an inner root has two children or more.
//  3. An inner node notes the very first item of each child, never a removed one,
//     which the note would keep alive.
//
// The B-tree libraries cannot tell an item's position, and their copy writes to its
// source, which readers of a shared version must not do.
type Tree struct{ root *node }

// Ref returns a tree that is not empty as one pointer.
func (t Tree) Ref() typed.Ref { return typed.Ref(t.root) }

// TreeAt undoes [Tree.Ref].
func TreeAt(p typed.Ref) Tree { return Tree{(*node)(p)} }

// Len returns the number of items.
func (t Tree) Len() int {
	if t.root == nil {
		return 0
	}
	return t.root.count()
}

// First returns the first item of a tree that is not empty, in O(1).
func (t Tree) First() Item { return t.root.first() }

// At returns the item at a position.
func (t Tree) At(pos int) Item {
	leaf, i := t.Leaf(pos)
	return leaf[i]
}

// Leaf returns a run of items, which the caller must not change, and the place in it
// of the item at a position.
func (t Tree) Leaf(pos int) (leaf []Item, i int) {
	n := t.root
	for n.inner() {
		i, pos = n.childAt(pos)
		n = n.child(i)
	}
	return n.items(), pos
}

// Search returns the first item that has a higher word, or has this word and
// satisfies reached, and its position; or else no item, and Len. A nil reached is
// always satisfied.
func (t Tree) Search(word uint64, reached func(typed.Ref) bool) (found Item, pos int) {
	return t.Between(word, word, reached)
}

// Between is Search, with reached asked about every word from low to high.
func (t Tree) Between(low, high uint64, reached func(typed.Ref) bool) (found Item, pos int) {
	n := t.root
	if n == nil {
		return found, 0
	}
	for n.inner() {
		later := n.firsts()[1:]
		i := search(later, low, high, reached)
		if i < len(later) {
			found = later[i]
		}
		pos += sum(n.items()[:i])
		n = n.child(i)
	}
	items := n.items()
	i := search(items, low, high, reached)
	if i < len(items) {
		found = items[i]
	}
	return found, pos + i
}

func search(items []Item, low, high uint64, reached func(typed.Ref) bool) int {
	// Words are counted, not bisected: the loads overlap, and no branch is mispredicted.
	lo, hi := 0, 0
	for i := range items {
		lo += one(items[i].Word < low)
		hi += one(items[i].Word <= high)
	}
	for reached != nil && lo < hi {
		if mid := int(uint(lo+hi) >> 1); reached(items[mid].Ptr) {
			hi = mid
		} else {
			lo = mid + 1
		}
	}
	return lo
}

func one(b bool) int {
	if b {
		return 1
	}
	return 0
}

// Insert puts item at a position, which may be Len.
func (t *Tree) Insert(e Edit, pos int, item Item) {
	t.root = editor{Edit: e}.change(t.root, pos, 0, item)
}

// Set puts item in place of the one at a position.
func (t *Tree) Set(e Edit, pos int, item Item) { t.root = editor{Edit: e}.change(t.root, pos, 1, item) }

// Delete removes the item at a position.
func (t *Tree) Delete(e Edit, pos int) { t.root = editor{Edit: e}.change(t.root, pos, 1) }
