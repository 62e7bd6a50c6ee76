package ranked

const (
	maxImbalance = 3 // invariant 2 of Tree
	doubleRatio  = 2 // an inner grandchild this heavy calls for a double rotation
)

// builder makes the nodes of a change that alters a tree's shape.
type builder[E any] struct {
	// adopt, if set, hears of each child of each new node. For any child, the
	// last call names its parent in the result.
	adopt func(parent, child E)
}

func (b builder[E]) insert(n *node[E], i int, item E) *node[E] {
	if n == nil {
		return &node[E]{size: 1, item: item}
	}
	before := n.left.len()
	if i <= before {
		return b.balance(b.insert(n.left, i, item), n.item, n.right)
	}
	return b.balance(n.left, n.item, b.insert(n.right, i-before-1, item))
}

func (b builder[E]) delete(n *node[E], i int) *node[E] {
	switch before := n.left.len(); {
	case i < before:
		return b.balance(b.delete(n.left, i), n.item, n.right)
	case i > before:
		return b.balance(n.left, n.item, b.delete(n.right, i-before-1))
	case n.right == nil:
		return n.left
	default:
		return b.balance(n.left, Tree[E]{n.right}.At(0), b.delete(n.right, 0))
	}
}

// balance joins two trees that were in balance before one gained or lost an item.
func (b builder[E]) balance(l *node[E], item E, r *node[E]) *node[E] {
	switch {
	case r.weight() > maxImbalance*l.weight():
		inner := r.left
		if inner.weight() < doubleRatio*r.right.weight() {
			return b.join(b.join(l, item, inner), r.item, r.right)
		}
		return b.join(b.join(l, item, inner.left), inner.item, b.join(inner.right, r.item, r.right))
	case l.weight() > maxImbalance*r.weight():
		inner := l.right
		if inner.weight() < doubleRatio*l.left.weight() {
			return b.join(l.left, l.item, b.join(inner, item, r))
		}
		return b.join(b.join(l.left, l.item, inner.left), inner.item, b.join(inner.right, item, r))
	}
	return b.join(l, item, r)
}

func (b builder[E]) join(l *node[E], item E, r *node[E]) *node[E] {
	if b.adopt != nil {
		if l != nil {
			b.adopt(item, l.item)
		}
		if r != nil {
			b.adopt(item, r.item)
		}
	}
	return &node[E]{l, r, l.len() + r.len() + 1, item}
}
