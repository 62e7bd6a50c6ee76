// Package indexed is the engine under multiindex and the indexed bimaps: rows under
// several indexes, in versions that share their structure. It has no type parameter.
//
// Invariants:
//
//  1. A version that anyone but its Tx can see is never written, nor is anything that
//     it reaches. A Tx changes in place only the nodes of its own generation, and
//     takes a new generation whenever it has let its version out.
//  2. A write first decides, and only then changes anything. All of the user's code
//     (key functions, Hashers, orders) runs while it decides, and nothing can fail
//     afterwards. So there is no undo, and a refusal builds nothing.
//  3. Every index points to the same record for a row.
//  4. A record remembers its keys, and leaves an index by its own address. Removal never
//     asks the row for its keys, which may have been edited.
//  5. Serials rise in order of insertion. A modified row keeps its serial.
//
// Building each write in a draft and dropping that on failure would be simpler, but it
// copies a path for every row of a transaction.
package indexed

import (
	"fmt"

	"github.com/tandem/tandem/internal/persistent/ranked"
	"github.com/tandem/tandem/internal/persistent/trie"
)

// Version is a consistent snapshot of a table.
type Version struct {
	Schema *Schema
	roots  []root // one for each index
	// few holds the roots of most tables, which spares each write an allocation.
	few        [3]root
	rows       ranked.Log
	serial     uint64 // the latest one given out
	generation uint64
}

// root is an index's structure. Each kind uses one of the three.
type root struct {
	hashed   trie.Trie
	sorted   ranked.Tree
	sequence ranked.Sequence
	keys     int // distinct ones, in a hashed index
}

// Empty stands for a zero table or snapshot: no rows and no indexes.
var Empty = &Version{Schema: new(Schema)}

// OrEmpty returns v, or if it is nil a version without rows or indexes.
func (v *Version) OrEmpty() *Version {
	if v == nil {
		return Empty
	}
	return v
}

// Empty returns a version with no rows.
func (s *Schema) Empty() *Version {
	v := &Version{Schema: s}
	v.roots = append(v.few[:0], make([]root, len(s.columns))...)
	return v
}

// successor returns a copy of v that may be written.
func (v *Version) successor() *Version {
	next := &Version{Schema: v.Schema, rows: v.rows, serial: v.serial, generation: v.generation + 1}
	next.roots = append(next.few[:0], v.roots...)
	return next
}

// Len returns the number of rows.
func (v *Version) Len() int { return v.rows.Len() }

// Need panics unless v has the index.
func (v *Version) Need(x *Index) { v.column(x) }

func (v *Version) column(x *Index) (*column, *root) {
	for i := range v.Schema.columns {
		if c := &v.Schema.columns[i]; c.Index == x {
			return c, &v.roots[i]
		}
	}
	panic(missing(x))
}

func missing(x *Index) string {
	if x == nil {
		return "multiindex: the index was not made by one of the package's constructors"
	}
	return fmt.Sprintf("multiindex: the table has no index %q; pass this very index to New", x.Name)
}

// Find returns the oldest row that has key, or nil.
func (v *Version) Find(x *Index, key Ref) Row {
	c, r := v.column(x)
	if x.kind == sorted {
		if x.IsNaN(key) {
			return nil
		}
		return c.findSorted(r.sorted, key)
	}
	hash := x.identity.Hash(key)
	// The common case is kept short, so that the next lookup's cache misses overlap these.
	if s := r.hashed.Get(hash); s.Word&trie.TagMask == single {
		if s.Ptr == nil || !x.identity.Equal(c.key(s.Ptr), key) {
			return nil
		}
		return c.row(s.Ptr)
	}
	return c.findHashed(r.hashed, hash, key)
}

// Holder locates the row that has key, and keeps key.
func (x *Index) Holder(key Ref) Locator { return func(v *Version) Row { return v.Find(x, key) } }

// All returns a cursor on every row: in the order of the first sequenced index, or if
// there is none, of insertion.
func (v *Version) All() Cursor {
	for i := range v.Schema.columns {
		if v.Schema.columns[i].kind == sequenced {
			return Cursor{tree: v.roots[i].sequence.Items}
		}
	}
	return v.inserted()
}

func (v *Version) inserted() Cursor { return Cursor{log: &v.rows} }

// Each yields the rows of All.
func (v *Version) Each(yield func(Row) bool) {
	c := v.All()
	for row := c.Next(); row != nil && yield(row); {
		row = c.Next()
	}
}
