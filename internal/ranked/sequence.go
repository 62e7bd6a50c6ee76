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
		serial, _ = s.parent(serial)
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
	if _, ok := s.parent(serial); ok {
		s.parents = s.parents.Delete(spread(serial), 0)
	}
	return s
}

// Replace returns s with item in place of the one that has its serial.
func (s Sequence[E]) Replace(item E) Sequence[E] {
	s.items = s.items.Set(s.Position(item), item)
	return s
}

// spread turns serials into hashes, one to one, since the factor is odd.
func spread(serial uint64) uint64 { return serial * 0x9e3779b97f4a7c15 }

// parent returns the serial of a serial's parent. The root's is stale or missing.
func (s *Sequence[E]) parent(serial uint64) (parent uint64, ok bool) {
	if links := s.parents.Find(spread(serial)); len(links) > 0 {
		return links[0].Value, true
	}
	return 0, false
}

func (s *Sequence[E]) adopt(parent, child E) {
	serial := child.Serial()
	switch old, ok := s.parent(serial); {
	case !ok:
		s.parents = s.parents.Add(spread(serial), parent.Serial())
	case old != parent.Serial():
		s.parents = s.parents.Set(spread(serial), 0, parent.Serial())
	}
}
