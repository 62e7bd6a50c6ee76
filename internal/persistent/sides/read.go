package sides

import (
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/persistent/indexed"
)

// find returns key's oldest row, and its pair turned so that key comes first.
func (s *shape) find(v *indexed.Version, key Ref) (indexed.Row, Pair) {
	row := v.Find(s.keys, key)
	if row == nil && s.kind == Symmetric {
		row = v.Find(s.other.keys, key)
		return row, s.other.pair(row)
	}
	return row, s.pair(row)
}

// Get returns key's oldest value, or nil. s may be nil.
func (s *Side) Get(key Ref) Ref {
	if s == nil {
		return nil
	}
	_, p := s.find(s.table.Version(), key)
	return p.Value
}

// Flip returns the inverse. s may be nil.
func (s *Side) Flip() *Side {
	if s == nil {
		return nil
	}
	return s.Inverse
}

// Probe is a pair to look for. Where keys or values repeat, it must also be given as a
// struct, each way round.
type Probe struct{ Key, Value, Forward, Backward Ref }

func (s *shape) findPair(v *indexed.Version, p Probe) indexed.Row {
	switch {
	case s.pairs == nil:
		if row, stored := s.find(v, p.Key); row != nil && !s.other.keys.IsNaN(p.Value) && s.other.keys.Same(stored.Value, p.Value) {
			return row
		}
		return nil
	case s.flipped:
		return v.Find(s.pairs, p.Backward)
	}
	return v.Find(s.pairs, p.Forward)
}

// Has reports whether a pair is there. s may be nil.
func (s *Side) Has(p Probe) bool { return s != nil && s.findPair(s.table.Version(), p) != nil }

// Len returns the number of pairs. s may be nil.
func (s *Side) Len() int {
	if s == nil {
		return 0
	}
	return s.table.Version().Len()
}

// Each yields the rows of one instant: by key if they are sorted, and else oldest first.
// s may be nil.
func (s *Side) Each(yield func(row Ref) bool) {
	if s != nil {
		s.each(s.table.Version(), yield)
	}
}

func (s *shape) each(v *indexed.Version, yield func(row Ref) bool) {
	if s.kind == Sorted {
		indexed.Range{Index: s.keys}.In(v).Each(false, yield)
	} else {
		v.Each(yield)
	}
}

// Group returns the rows that have key, in a table that is not sorted.
func (s *Side) Group(key Ref) indexed.Span { return s.table.Version().Group(s.keys, key) }

// Keys yields each key once, in a table that is not sorted.
func (s *Side) Keys(yield func(key Ref) bool) { s.table.Version().Keys(s.keys, yield) }

// KeyCount is how many Keys yields.
func (s *Side) KeyCount() int { return s.table.Version().KeyCount(s.keys) }

// Equal reports whether two tables of one kind hold the same pairs, by the orders of both.
// Either may be nil.
func (s *Side) Equal(other *Side) bool {
	if s == nil || other == nil {
		return s.Len() == other.Len()
	}
	mine, theirs := s.table.Version(), other.table.Version()
	return mine.Len() == theirs.Len() && s.within(mine, other.shape, theirs) && (s.kind != Sorted || other.within(theirs, s.shape, mine))
}

func (s *shape) within(mine *indexed.Version, other *shape, theirs *indexed.Version) bool {
	all, scratch := true, theirs.Schema.Blank()
	mine.Each(func(row Ref) bool {
		p := s.pair(row)
		if other.pairs != nil {
			other.fill(scratch, p.Key, p.Value)
		}
		all = other.findPair(theirs, Probe{p.Key, p.Value, scratch, scratch}) != nil
		return all
	})
	return all
}

func (s *shape) fill(row indexed.Row, key, value Ref) indexed.Row {
	p := s.pair(row)
	typed.Assign(s.keyType, p.Key, key)
	typed.Assign(s.other.keyType, p.Value, value)
	return row
}

// Range is the pairs of a sorted table whose keys lie within bounds. The zero value is empty.
type Range struct {
	Side *Side
	keys indexed.Range
}

// Range has no bounds.
func (s *Side) Range() Range { return Range{s, indexed.Range{Index: s.keys}} }

// Narrow adds a bound, and keeps key.
func (r Range) Narrow(edge indexed.Edge, key Ref) Range {
	return Range{r.Side, r.keys.ByKey(edge, key)}
}

// Prefix narrows a range of strings to those that begin with prefix.
func (r Range) Prefix(prefix string) Range { return Range{r.Side, r.keys.Prefix(prefix)} }

// Span returns the rows in r at this instant.
func (r Range) Span() indexed.Span {
	if r.Side == nil {
		return indexed.Span{}
	}
	return r.keys.In(r.Side.table.Version())
}

// End returns the first or the last pair in r.
func (r Range) End(last bool) Pair {
	switch span := r.Span(); {
	case span.Len() == 0:
		return Pair{}
	case last:
		return r.Side.pair(span.Last())
	default:
		return r.Side.pair(span.At(0))
	}
}
