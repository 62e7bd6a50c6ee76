package indexed

import (
	"github.com/tandem/tandem/internal/base/fast"
	"github.com/tandem/tandem/internal/persistent/ranked"
)

// Span is a run of rows in one index of a version. The zero value is empty.
type Span struct {
	tree     ranked.Tree
	only     Row  // stands for a tree of one row
	indirect bool // the items are entries that point to their rows
	lo, hi   int
}

// Len returns the number of rows.
func (s Span) Len() int { return s.hi - s.lo }

// At returns the row at a position, or nil.
func (s Span) At(i int) Row {
	switch {
	case i < 0 || i >= s.Len():
		return nil
	case s.only != nil:
		return s.only
	}
	return s.row(s.tree.At(s.lo + i))
}

// At locates the row at a position of a span.
func At(span func(*Version) Span, i int) Locator {
	return func(v *Version) Row { return span(v).At(i) }
}

// Last returns the last row, or nil.
func (s Span) Last() Row { return s.At(s.Len() - 1) }

func (s *Span) row(item ranked.Item) Row {
	if s.indirect {
		return *(*Row)(item.Ptr)
	}
	return item.Ptr
}

// Each yields the rows, in order or in reverse.
func (s Span) Each(backward bool, yield func(Row) bool) {
	if s.only != nil {
		yield(s.only)
		return
	}
	for s.lo < s.hi {
		if backward {
			leaf, i := s.tree.Leaf(s.hi - 1)
			leaf = leaf[max(0, i+1-s.Len()) : i+1]
			prefetch(leaf)
			for i := len(leaf) - 1; i >= 0; i-- {
				if !yield(s.row(leaf[i])) {
					return
				}
			}
			s.hi -= len(leaf)
			continue
		}
		leaf, i := s.tree.Leaf(s.lo)
		leaf = leaf[i:min(len(leaf), i+s.Len())]
		prefetch(leaf)
		for _, item := range leaf {
			if !yield(s.row(item)) {
				return
			}
		}
		s.lo += len(leaf)
	}
}

// prefetch lets the cache misses of a leaf's rows overlap.
func prefetch(leaf []ranked.Item) {
	var lines [32]uintptr
	n := min(len(leaf), len(lines))
	for i := range n {
		lines[i] = uintptr(leaf[i].Ptr)
	}
	fast.Prefetch(lines[:n])
}

// Rows returns the rows in order, each once.
func (s Span) Rows() []Row {
	rows := make([]Row, 0, s.Len())
	s.Each(false, func(row Row) bool { rows = append(rows, row); return true })
	if s.indirect {
		return distinct(rows)
	}
	return rows
}

// distinct drops repeats, in place.
func distinct(rows []Row) []Row {
	if len(rows) < 2 {
		return rows
	}
	seen, kept := map[Row]bool{}, rows[:0]
	for _, row := range rows {
		if !seen[row] {
			seen[row], kept = true, append(kept, row)
		}
	}
	return kept
}

// Cursor reads a log, or the pointers of a tree, one at a time.
type Cursor struct {
	log   *ranked.Log
	tree  ranked.Tree
	next  int // chunk or position
	chunk []Row
	leaf  []ranked.Item
}

// Next returns nil at the end.
func (c *Cursor) Next() (row Row) {
	if c.log != nil {
		if len(c.chunk) == 0 {
			if c.chunk = c.log.Chunk(c.next); len(c.chunk) == 0 {
				return nil
			}
			c.next++
		}
		row, c.chunk = c.chunk[0], c.chunk[1:]
		return row
	}
	if len(c.leaf) == 0 {
		if c.next == c.tree.Len() {
			return nil
		}
		c.leaf, _ = c.tree.Leaf(c.next)
		c.next += len(c.leaf)
	}
	row, c.leaf = c.leaf[0].Ptr, c.leaf[1:]
	return row
}
