// Package sides is the table of pairs under Ordered, Persistent, Symmetric and Multi, seen
// from either side. It has no type parameter. Package indexed holds the pairs; this one
// says which indexes each kind needs, and what a conflict does.
package sides

import (
	"fmt"

	"github.com/tandem/tandem/internal/base/conflict"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/persistent/indexed"
)

// Ref is the address of a key, a value or a row.
type Ref = typed.Ref

// Kind is a kind of map.
type Kind uint8

// The kinds.
const (
	Sorted     Kind = iota // one to one
	Hashed                 // one to one
	Symmetric              // a key may stand on either side
	ManyToMany             // any pair, once
	ManyToOne              // a key has one value
)

// Types are those of the keys, the values, and a row: a struct of those two.
type Types struct{ Key, Value, Row typed.Type }

// shape is what a map and its snapshots share, seen from one side.
type shape struct {
	// KeyAt and ValueAt are offsets in a row.
	KeyAt, ValueAt uint32
	kind           Kind
	flipped        bool
	// single says that a key is in one pair at most.
	single  bool
	keyType typed.Type
	keys    *indexed.Index
	pairs   *indexed.Index // of whole rows, where keys or values repeat
	other   *shape
}

// Side is a table of pairs, seen from one side. A nil Side is empty, where a method says so.
type Side struct {
	*shape
	table   *indexed.Table
	Inverse *Side
}

// New returns an empty table of any kind but Sorted.
func New(kind Kind, t Types) *Side {
	return build(kind, t, func(side int, name string, keys indexed.Keys) *indexed.Index {
		return indexed.Hashed(name, keys, nil, kind < ManyToMany || kind == ManyToOne && side == 0)
	})
}

// NewSorted returns an empty table with an order for each side.
func NewSorted(t Types, orders ...indexed.Order) *Side {
	return build(Sorted, t, func(side int, name string, keys indexed.Keys) *indexed.Index {
		if !orders[side].IsSet() {
			panic(fmt.Sprintf("bimap: NewOrderedFunc was given no compare function for the %ss", name))
		}
		return indexed.Sorted(name, keys, orders[side], true)
	})
}

// NewNatural is NewSorted in the order of cmp.Compare, if both sides have one.
func NewNatural(t Types) (*Side, error) {
	keys, keysOK := indexed.Natural(t.Key.Reflect())
	values, valuesOK := indexed.Natural(t.Value.Reflect())
	if !keysOK || !valuesOK {
		return nil, fmt.Errorf("bimap: an Ordered[%v, %v] must be made with NewOrderedFunc", t.Key.Reflect(), t.Value.Reflect())
	}
	return NewSorted(t, keys, values), nil
}

func build(kind Kind, t Types, index func(side int, name string, keys indexed.Keys) *indexed.Index) *Side {
	var pairs *indexed.Index
	var all []*indexed.Index
	if kind >= ManyToMany {
		pairs = indexed.Hashed("pair", indexed.Keys{Type: t.Row, InRow: true}, nil, true)
		all = append(all, pairs)
	}
	shapes, row := new([2]shape), t.Row.Reflect()
	for side, keyType := range [2]typed.Type{t.Key, t.Value} {
		at := row.Field(side).Offset
		keys := index(side, [2]string{"key", "value"}[side], indexed.Keys{Type: keyType, InRow: true, At: at})
		shapes[side] = shape{uint32(at), uint32(row.Field(1 - side).Offset), kind, side == 1, keys.Unique, keyType, keys, pairs, &shapes[1-side]}
		all = append(all, keys)
	}
	return shapes[0].over(indexed.NewSchema(t.Row, all...).Empty())
}

// over returns a new table that starts from v, in one allocation.
func (s *shape) over(v *indexed.Version) *Side {
	both := new(struct {
		table        indexed.Table
		this, turned Side
	})
	both.table.Start(v)
	both.this, both.turned = Side{s, &both.table, &both.turned}, Side{s.other, &both.table, &both.this}
	return &both.this
}

// Fork returns an independent table of the pairs at this instant.
func (s *Side) Fork() *Side { return s.over(s.table.Version()) }

// Pair is the addresses of a stored key and its value, or two nils.
type Pair = conflict.Pair

func (s *shape) pair(row indexed.Row) Pair {
	if row == nil {
		return Pair{}
	}
	return Pair{Key: typed.Offset(row, s.KeyAt), Value: typed.Offset(row, s.ValueAt)}
}
