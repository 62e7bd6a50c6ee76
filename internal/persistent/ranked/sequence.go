package ranked

import (
	"slices"

	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/persistent/trie"
)

// Sequence is a list that can tell an item's position from its word, which is a
// serial number that no other item has. The zero value is empty.
//
// Nodes that versions share cannot point to their parents. So each node has a name,
// which its copies keep, and a trie maps each item and each name but the root's to
// the name of its parent. Numbering the items in order instead would need
// renumbering, whose amortized cost does not hold when an old version is changed
// again and again.
type Sequence struct {
	// Items can be read by position, but not searched.
	Items Tree
	links trie.Trie
	names uint64 // how many have been given out
}

// hashOf turns serials and names into distinct hashes, since the factor is odd.
func hashOf(number uint64, isName bool) uint64 {
	return (number<<1 | uint64(one(isName))) * 0x9e3779b97f4a7c15 * (trie.TagMask + 1)
}

// newName returns the address of a hash, since the trie holds pointers.
func (s *Sequence) newName() typed.Ref {
	s.names++
	hash := hashOf(s.names, true)
	return typed.To(&hash)
}

func nameOf(note typed.Ref) uint64 { return *(*uint64)(note) }

// relink records that some items leave n, and that others are in it.
func (s *Sequence) relink(e Edit, n *node, dropped, added []Item) {
	for _, item := range dropped {
		if len(added) == 0 {
			s.links.Set(e, Item{Word: hashOf(item.Word, false)})
		}
	}
	for _, item := range added {
		hash := hashOf(item.Word, false)
		if n.inner() {
			hash = nameOf((*node)(item.Ptr).note)
		}
		if s.links.Get(hash).Ptr != n.note {
			s.links.Set(e, Item{Word: hash, Ptr: n.note})
		}
	}
}

// Position returns where the item with a serial stands. It must be there.
func (s *Sequence) Position(serial uint64) (pos int) {
	n, path := s.Items.root, make([]typed.Ref, 0, 24)
	for name := s.links.Get(hashOf(serial, false)).Ptr; name != n.note; name = s.links.Get(nameOf(name)).Ptr {
		path = append(path, name)
	}
	for _, name := range slices.Backward(path) {
		i := 0
		for n.child(i).note != name {
			i++
		}
		pos, n = pos+sum(n.items()[:i]), n.child(i)
	}
	return pos + slices.IndexFunc(n.items(), func(item Item) bool { return item.Word == serial })
}

// Insert puts item at a position, which may be Len.
func (s *Sequence) Insert(e Edit, pos int, item Item) {
	s.Items.root = editor{e, s}.change(s.Items.root, pos, 0, item)
}

// Replace puts item in place of the one that has its serial.
func (s *Sequence) Replace(e Edit, item Item) {
	s.Items.root = editor{e, s}.change(s.Items.root, s.Position(item.Word), 1, item)
}

// Delete removes the item at a position.
func (s *Sequence) Delete(e Edit, pos int) { s.Items.root = editor{e, s}.change(s.Items.root, pos, 1) }
