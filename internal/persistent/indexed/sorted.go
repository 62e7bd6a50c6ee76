package indexed

import (
	"math"
	"strings"

	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/persistent/ranked"
)

// Serials that place a key before, and after, all rows that have it.
const beforeTies, afterTies = 0, math.MaxUint64

// place returns where a key belongs among those equal to it, which stand by serial,
// and the item that is there now.
func (c *column) place(t ranked.Tree, key Ref, serial uint64) (ranked.Item, int) {
	return t.Search(c.order.word(key), func(entry Ref) bool {
		if order := c.order.tie(c.key(entry), key); order != 0 {
			return order > 0
		}
		return serial == beforeTies || serial != afterTies && c.serial(entry) >= serial
	})
}

func (c *column) findSorted(t ranked.Tree, key Ref) Row {
	item, _ := c.place(t, key, beforeTies)
	if item.Ptr == nil || item.Word != c.order.word(key) || c.order.tie(c.key(item.Ptr), key) != 0 {
		return nil
	}
	return c.row(item.Ptr)
}

// position returns where an entry that is in t stands.
func (c *column) position(t ranked.Tree, entry Ref) int {
	if item, pos := c.place(t, c.key(entry), c.serial(entry)); item.Ptr == entry {
		return pos
	}
	// The order lies, or a key that shares memory was edited. Invariant 4 must hold all
	// the same.
	pos := 0
	for all := (Cursor{tree: t}); all.Next() != entry; {
		pos++
	}
	return pos
}

// Locator finds a row in a version, or returns nil. A nil Locator finds none.
type Locator func(*Version) Row

// In returns the row in v.
func (l Locator) In(v *Version) Row {
	if l == nil {
		return nil
	}
	return l(v)
}

// Edge is the side on which a bound limits a range, and whether it is inclusive.
type Edge uint8

// The edges.
const (
	AtLeast Edge = iota
	Above
	AtMost
	Below
)

// Range is a stretch of a sorted index.
type Range struct {
	Index  *Index
	bounds *bound
}

// bound is one of a chain of limits. It goes by a key, a function or a row.
type bound struct {
	edge   Edge
	key    Ref
	locate func(key Ref) int
	row    Locator
	next   *bound
}

// ByKey narrows r by a key, which it keeps.
func (r Range) ByKey(edge Edge, key Ref) Range {
	return Range{r.Index, &bound{edge: edge, key: key, next: r.bounds}}
}

// ByRow narrows r by the place of a row's lowest key.
func (r Range) ByRow(edge Edge, row Locator) Range {
	return Range{r.Index, &bound{edge: edge, row: row, next: r.bounds}}
}

// Within narrows r to the keys for which locate, which rises with them, is zero.
func (r Range) Within(locate func(key Ref) int) Range {
	return Range{r.Index, &bound{edge: AtMost, locate: locate, next: &bound{edge: AtLeast, locate: locate, next: r.bounds}}}
}

// Prefix narrows a range of strings to those that begin with prefix. The index's order
// must keep them together, as any does that compares text from its start.
func (r Range) Prefix(prefix string) Range {
	return r.Within(func(key Ref) int {
		text := *(*string)(key)
		if strings.HasPrefix(text, prefix) {
			return 0
		}
		text = text[:min(len(text), len(prefix))]
		return r.Index.order.Compare(typed.To(&text), typed.To(&prefix))
	})
}

// On returns r's bounds on another index with the same type of key.
func (r Range) On(x *Index) Range { return Range{x, r.bounds} }

// In returns the rows of v that are within r.
func (r Range) In(v *Version) Span {
	c, root := v.column(r.Index)
	s := Span{tree: root.sorted, indirect: c.entry != nil, hi: root.sorted.Len()}
	for b := r.bounds; b != nil; b = b.next {
		cut, ok := b.cut(v, c, s.tree)
		switch {
		case !ok:
			return Span{}
		case b.edge == AtLeast || b.edge == Above:
			s.lo = max(s.lo, cut)
		default:
			s.hi = min(s.hi, cut)
		}
	}
	s.hi = max(s.lo, s.hi)
	return s
}

// cut returns the position at which b divides t, or false if it admits nothing.
func (b *bound) cut(v *Version, c *column, t ranked.Tree) (pos int, ok bool) {
	after := b.edge == Above || b.edge == AtMost // whether the cut falls after what b names
	switch {
	case b.locate != nil:
		_, pos = t.Between(0, math.MaxUint64, func(entry Ref) bool {
			order := b.locate(c.key(entry))
			return order > 0 || order == 0 && !after
		})
	case b.key == nil:
		entries := c.entries(b.row.In(v))
		if entries.len == 0 {
			return 0, false
		}
		pos = c.position(t, entries.first)
		if after {
			pos++
		}
	case c.IsNaN(b.key):
		return 0, false
	case after:
		_, pos = c.place(t, b.key, afterTies)
	default:
		_, pos = c.place(t, b.key, beforeTies)
	}
	return pos, true
}
