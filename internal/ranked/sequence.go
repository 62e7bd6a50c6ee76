package ranked

import (
	"slices"

	"github.com/tandem/tandem/internal/trie"
)

// Numbered is an item with a serial number that no other item in its list has.
type Numbered interface{ Serial() uint64 }

// Sequence is a Tree that can also tell an item's position. The zero value is empty.
//
// Nodes that versions share cannot point to their parents, so a trie beside the
// tree maps each serial but the root's to its parent's. Numbering the items in
// order instead would need renumbering, whose amortized cost does not hold when
// an old version is changed again and again.
type Sequence[E Numbered] struct {
	items   Tree[E]
	parents trie.Trie[uint64]
}

// Items returns the items in order.
func (s Sequence[E]) Items() Tree[E] { return s.items }

// Position returns where an item of s stands.
func (s Sequence[E]) Position(item E) int {
	path := make([]uint64, 0, 64)
	for serial := item.Serial(); serial != s.items.root.item.Serial(); {
		path = append(path, serial)
		_, serial = s.parent(serial)
	}
	n, skipped := s.items.root, 0
	for _, serial := range slices.Backward(path) {
		if n.left != nil && n.left.item.Serial() == serial {
			n = n.left
		} else {
			n, skipped = n.right, skipped+n.left.len()+1
		}
	}
	return skipped + n.left.len()
}

// Insert returns s with item at position i.
func (s Sequence[E]) Insert(i int, item E) Sequence[E] {
	s.items.root = builder[E]{s.adopt}.insert(s.items.root, i, item)
	return s
}

// Delete returns s without the item at position i.
func (s Sequence[E]) Delete(i int) Sequence[E] {
	serial := s.items.At(i).Serial()
	s.items.root = builder[E]{s.adopt}.delete(s.items.root, i)
	if slot, _ := s.parent(serial); slot >= 0 {
		s.parents = s.parents.Delete(serial, slot)
	}
	return s
}

// Replace returns s with item in place of the one that has its serial.
func (s Sequence[E]) Replace(item E) Sequence[E] {
	s.items = s.items.Set(s.Position(item), item)
	return s
}

// parent returns a serial's slot in its bucket, or -1, and its parent. Serials
// count up, which spreads them over the trie better than a hash would.
func (s *Sequence[E]) parent(serial uint64) (slot int, parent uint64) {
	for i, link := range s.parents.Bucket(serial) {
		if link.Hash == serial {
			return i, link.Value
		}
	}
	return -1, 0
}

func (s *Sequence[E]) adopt(parent, child E) {
	serial := child.Serial()
	switch slot, old := s.parent(serial); {
	case slot < 0:
		s.parents = s.parents.Add(serial, parent.Serial())
	case old != parent.Serial():
		s.parents = s.parents.Set(serial, slot, parent.Serial())
	}
}
