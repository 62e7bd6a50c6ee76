package ranked

import (
	"slices"

	"github.com/tandem/tandem/internal/base/typed"
)

// editor changes a tree.
type editor struct {
	Edit
	// sequence is set if the tree is that of a Sequence, whose links it keeps true.
	sequence *Sequence
}

// change returns the root of a tree with add in place of drop items from pos. Each is
// one item at most.
func (e editor) change(root *node, pos, drop int, add ...Item) *node {
	if root == nil {
		return e.build(false, add, nil)
	}
	root = e.descend(root, pos, drop, add)
	switch {
	case root.size() > root.max():
		halves := e.halve(root.inner(), root.items(), root.note)
		return e.build(true, halves[:], nil)
	case root.size() == 0:
		return nil
	case root.size() == 1 && root.inner():
		e.unlink(root.child(0))
		return root.child(0)
	}
	return root
}

// descend returns n after the change, which may leave it too full or too empty.
func (e editor) descend(n *node, pos, drop int, add []Item) *node {
	if !n.inner() {
		if e.sequence != nil {
			e.sequence.relink(e.Edit, n, n.items()[pos:pos+drop], add)
		}
		return n.spliced(e.Edit, pos, drop, add...)
	}
	i, within := n.childAt(pos)
	child := e.descend(n.child(i), within, drop, add)
	count := n.items()[i].Word + uint64(len(add)) - uint64(drop)
	n = n.spliced(e.Edit, i, 1, Item{Word: count, Ptr: typed.Ref(child)})
	switch {
	case child.size() > child.max():
		return e.regroup(n, i, 1)
	case child.size() <= child.max()/4:
		return e.regroup(n, min(i, n.size()-2), 2)
	case within == 0 && e.sequence == nil:
		firsts := slices.Clone(n.firsts())
		firsts[i] = child.first()
		n.note = typed.Ref(&firsts[0])
	}
	return n
}

// regroup replaces some children of n, which e owns, by one or two with their items.
func (e editor) regroup(n *node, at, children int) *node {
	var room [2 * leafMax]Item
	left := n.child(at)
	items := append(room[:0], left.items()...)
	if children == 2 {
		right := n.child(at + 1)
		items = append(items, right.items()...)
		e.unlink(right)
	}
	var with [2]Item
	added := with[:1]
	if len(items) > left.max() {
		with, added = e.halve(left.inner(), items, left.note), with[:]
	} else {
		with[0] = asChild(e.build(left.inner(), items, left.note))
	}
	var firsts []Item
	if e.sequence == nil {
		firsts = n.firsts()
	}
	n = n.spliced(e.Edit, at, children, added...)
	if e.sequence != nil {
		e.sequence.relink(e.Edit, n, nil, added)
		return n
	}
	for i := range added {
		added[i] = (*node)(added[i].Ptr).first()
	}
	n.note = typed.Ref(&slices.Concat(firsts[:at], added, firsts[at+children:])[0])
	return n
}

func (e editor) halve(inner bool, items []Item, note typed.Ref) [2]Item {
	half := len(items) / 2
	return [2]Item{asChild(e.build(inner, items[:half], note)), asChild(e.build(inner, items[half:], nil))}
}

func asChild(n *node) Item { return Item{Word: uint64(n.count()), Ptr: typed.Ref(n)} }

// build returns a new node. In a Sequence it takes the given name, if there is one,
// so that the items that were already under that name need no new link.
func (e editor) build(inner bool, items []Item, name typed.Ref) *node {
	n := newNode(e.Edit, inner, len(items))
	copy(n.items(), items)
	switch {
	case e.sequence != nil:
		n.note = name
		if name == nil {
			n.note = e.sequence.newName()
		}
		e.sequence.relink(e.Edit, n, nil, items)
	case inner:
		firsts := make([]Item, len(items))
		for i := range firsts {
			firsts[i] = n.child(i).first()
		}
		n.note = typed.Ref(&firsts[0])
	}
	return n
}

// unlink forgets the parent of a node that no longer has one.
func (e editor) unlink(n *node) {
	if e.sequence != nil {
		e.sequence.links.Set(e.Edit, Item{Word: nameOf(n.note)})
	}
}
