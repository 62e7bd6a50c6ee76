package indexed

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"unsafe" // The layout of a record depends on the table's indexes, so fields are found by offset.

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
)

// Schema is a table's indexes, and the layout of its records. A record is one allocation:
// the row, its serial, and what each index remembers of it.
type Schema struct {
	Row      typed.Type
	columns  []column
	record   reflect.Type
	serialAt uintptr
}

// column is an index as one schema lays it out.
//
// An index holds entries. For one key a row, the entry is the record. For many, each key
// has an entry of its own that begins with the record's address.
type column struct {
	*Index
	// These are offsets in an entry. A hash is kept only if the user's code made it.
	keyAt, hashAt uintptr
	// These are offsets in a record. filedAt holds a bool for an optional key, and an
	// entries for many.
	serialAt, filedAt uintptr
	entry             reflect.Type // set for many keys a row
}

// entries is a run of a row's entries in one index.
type entries struct {
	first Ref
	len   int
	size  uintptr
}

func (e entries) at(i int) Ref { return unsafe.Add(e.first, uintptr(i)*e.size) }

// layout builds a struct type.
type layout struct {
	fields  []reflect.StructField
	offsets []*uintptr
}

func (l *layout) add(t reflect.Type, offset *uintptr) {
	l.fields = append(l.fields, reflect.StructField{Name: "F" + strconv.Itoa(len(l.fields)), Type: t})
	l.offsets = append(l.offsets, offset)
}

func (l *layout) addKey(c *column) {
	l.add(c.keys.Type.Reflect(), &c.keyAt)
	if c.identity.Class == hashing.UserHashed {
		l.add(reflect.TypeFor[uint64](), &c.hashAt)
	}
}

func (l *layout) build() reflect.Type {
	t := reflect.StructOf(l.fields)
	for i, offset := range l.offsets {
		*offset = t.Field(i).Offset
	}
	return t
}

// NewSchema panics if an index is nil, or two have one name.
func NewSchema(row typed.Type, indexes ...*Index) *Schema {
	s := &Schema{Row: row, columns: make([]column, len(indexes))}
	var record layout
	record.add(row.Reflect(), new(uintptr))
	record.add(reflect.TypeFor[uint64](), &s.serialAt)
	for i, x := range indexes {
		if x == nil {
			panic(fmt.Sprintf("multiindex: index %d was not made by one of the package's constructors", i))
		}
		if slices.ContainsFunc(indexes[:i], func(earlier *Index) bool { return earlier.Name == x.Name }) {
			panic(fmt.Sprintf("multiindex: two indexes are named %q", x.Name))
		}
		c := &s.columns[i]
		c.Index = x
		switch {
		case x.keys.InRow:
			c.keyAt = x.keys.At
		case x.keys.Many != nil:
			var entry layout
			entry.add(reflect.TypeFor[Row](), new(uintptr))
			entry.addKey(c)
			c.entry = entry.build()
			record.add(reflect.TypeFor[entries](), &c.filedAt)
		case x.keys.One != nil:
			record.addKey(c)
			if x.keys.Optional {
				record.add(reflect.TypeFor[bool](), &c.filedAt)
			}
		}
	}
	s.record = record.build()
	for i := range s.columns {
		s.columns[i].serialAt = s.serialAt
	}
	return s
}

func field[T any](p Ref, at uintptr) *T { return (*T)(unsafe.Add(p, at)) }

func (s *Schema) serial(row Row) uint64 { return *field[uint64](row, s.serialAt) }

func (c *column) key(entry Ref) Ref       { return unsafe.Add(entry, c.keyAt) }
func (c *column) serial(entry Ref) uint64 { return *field[uint64](c.row(entry), c.serialAt) }

func (c *column) row(entry Ref) Row {
	if c.entry != nil {
		return *(*Row)(entry)
	}
	return entry
}

// hash runs none of the user's code.
func (c *column) hash(entry Ref) uint64 {
	if c.hashAt != 0 {
		return *field[uint64](entry, c.hashAt)
	}
	return c.identity.Hash(c.key(entry))
}

// entries returns a row's entries. In a sorted index they are in order. A nil row has none.
func (c *column) entries(row Row) entries {
	switch {
	case row == nil || c.kind == sequenced || c.keys.Optional && !*field[bool](row, c.filedAt):
		return entries{}
	case c.entry != nil:
		return *field[entries](row, c.filedAt)
	}
	return entries{first: row, len: 1}
}

// Blank returns a zero record, which is enough where every key is in the row.
func (s *Schema) Blank() Row { return reflect.New(s.record).UnsafePointer() }

// newRecord copies a row and takes its keys. Its only error is a NaN.
func (s *Schema) newRecord(value Ref) (Row, error) {
	row := s.Blank()
	typed.Assign(s.Row, row, value)
	for i := range s.columns {
		if c := &s.columns[i]; !c.takeKeys(row) {
			return nil, fmt.Errorf("multiindex: index %q: %w", c.Name, hashing.ErrNaN)
		}
	}
	return row, nil
}

// takeKeys reports false for a NaN.
func (c *column) takeKeys(row Row) bool {
	switch {
	case c.entry != nil:
		return c.takeMany(row)
	case c.keys.One == nil || !c.keys.One(row, c.key(row)):
		return true
	case c.IsNaN(c.key(row)):
		return false
	case c.keys.Optional:
		*field[bool](row, c.filedAt) = true
	}
	if c.hashAt != 0 {
		*field[uint64](row, c.hashAt) = c.identity.Hash(c.key(row))
	}
	return true
}

// picked is a position among a row's keys, and that key's hash.
type picked struct {
	at   int
	hash uint64
}

func (c *column) takeMany(row Row) bool {
	keys := c.keys.Many(row)
	picks := make([]picked, 0, 8)
	for i := range keys.Len() {
		if c.IsNaN(keys.At(i)) {
			return false
		}
		picks = append(picks, picked{at: i})
		if c.kind == hashed {
			picks[i].hash = c.identity.Hash(keys.At(i))
		}
	}
	if len(picks) == 0 {
		return true
	}
	picks = c.distinct(picks, &keys)
	all := entries{reflect.MakeSlice(reflect.SliceOf(c.entry), len(picks), len(picks)).UnsafePointer(), len(picks), c.entry.Size()}
	for i, p := range picks {
		entry := all.at(i)
		*(*Row)(entry) = row
		typed.Assign(c.keys.Type, c.key(entry), keys.At(p.at))
		if c.hashAt != 0 {
			*field[uint64](entry, c.hashAt) = p.hash
		}
	}
	*field[entries](row, c.filedAt) = all
	return true
}

// distinct keeps the first spelling of each key.
func (c *column) distinct(picks []picked, keys *typed.Column) []picked {
	same := func(a, b picked) bool { return c.Same(keys.At(a.at), keys.At(b.at)) }
	if c.kind == sorted {
		slices.SortStableFunc(picks, func(a, b picked) int { return c.order.Compare(keys.At(a.at), keys.At(b.at)) })
		return slices.CompactFunc(picks, same)
	}
	slices.SortFunc(picks, func(a, b picked) int { return cmp.Or(cmp.Compare(a.hash, b.hash), a.at-b.at) })
	kept, run := picks[:0], 0 // run is where the kept keys with the latest hash begin
	for _, p := range picks {
		if run < len(kept) && kept[run].hash != p.hash {
			run = len(kept)
		}
		if !slices.ContainsFunc(kept[run:], func(earlier picked) bool { return same(earlier, p) }) {
			kept = append(kept, p)
		}
	}
	slices.SortFunc(kept, func(a, b picked) int { return a.at - b.at })
	return kept
}
