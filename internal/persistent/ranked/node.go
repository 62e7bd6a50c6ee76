package ranked

import (
	"unsafe" // A node and its items are one allocation, of just the size that they need.

	"github.com/tandem/tandem/internal/base/typed"
)

// With its header, a full leaf takes 512 bytes, the most that Go allocates without a
// header of its own. Inner nodes are smaller since a lone change copies several.
const leafMax, innerMax = 31, 15

// node is the first element of an array of items, laid out as one of them. An inner
// node's items are its children, each with the number of items beneath it for a word.
type node struct {
	head uint64
	// note is the first item of each child, in an inner node of a Tree; that array is
	// never written. In a Sequence it is the node's name.
	note typed.Ref
}

// The fields of head, from its low end. The generation takes the other 51 bits.
const (
	fieldMask       = 1<<6 - 1 // the number of items, and then the room for them
	roomShift       = 6
	innerBit        = 1 << 12
	generationShift = 13
)

func newNode(e Edit, inner bool, size int) *node {
	room := size
	if e.Roomy && size > 2 { // most keys that repeat at all have only a few rows
		room |= 7
	}
	n := (*node)(unsafe.Pointer(&make([]Item, 1+room)[0]))
	n.head = e.Generation<<generationShift | uint64(room<<roomShift|size)
	if inner {
		n.head |= innerBit
	}
	return n
}

func (n *node) size() int   { return int(n.head & fieldMask) }
func (n *node) room() int   { return int(n.head >> roomShift & fieldMask) }
func (n *node) inner() bool { return n.head&innerBit != 0 }
func (n *node) ownedBy(e Edit) bool {
	return (n.head^e.Generation<<generationShift)>>generationShift == 0
}
func (n *node) child(i int) *node { return (*node)(n.items()[i].Ptr) }
func (n *node) firsts() []Item    { return unsafe.Slice((*Item)(n.note), n.size()) }
func (n *node) items() []Item     { return unsafe.Slice((*Item)(unsafe.Pointer(n)), 1+n.size())[1:] }

func (n *node) max() int {
	if n.inner() {
		return innerMax
	}
	return leafMax
}

func (n *node) first() Item {
	if n.inner() {
		return *(*Item)(n.note)
	}
	return n.items()[0]
}

func (n *node) count() int {
	if n.inner() {
		return sum(n.items())
	}
	return n.size()
}

func sum(children []Item) (count int) {
	for i := range children {
		count += int(children[i].Word)
	}
	return count
}

// childAt returns which child holds a position, and the position within it. The end
// of the list belongs to the last child.
func (n *node) childAt(pos int) (i, within int) {
	children := n.items()
	for ; i < len(children)-1 && pos >= int(children[i].Word); i++ {
		pos -= int(children[i].Word)
	}
	return i, pos
}

// spliced returns n, or a copy, with add in place of drop items from at. It may be
// overfull, and it keeps n's note.
func (n *node) spliced(e Edit, at, drop int, add ...Item) *node {
	old := n.items()
	size := len(old) - drop + len(add)
	c := n
	if n.ownedBy(e) && size <= n.room() {
		c.head = c.head&^fieldMask | uint64(size)
	} else {
		c = newNode(e, n.inner(), size)
		c.note = n.note
		copy(c.items(), old[:at])
	}
	items := c.items()
	if c != n || size != len(old) {
		copy(items[at+len(add):], old[at+drop:])
	}
	for i, item := range add {
		items[at+i] = item
	}
	if c == n && size < len(old) {
		clear(old[size:])
	}
	return c
}
