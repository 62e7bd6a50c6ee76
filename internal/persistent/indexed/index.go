package indexed

import (
	"fmt"
	"reflect"

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
)

type (
	// Ref is the address of a key, or of a row that is not stored yet.
	Ref = typed.Ref
	// Row is the address of a record, which begins with the user's row.
	Row = typed.Ref
)

// Keys says how an index takes keys from a row.
type Keys struct {
	Type typed.Type
	// One writes the row's key. It returns false if there is none, which needs Optional.
	One      func(row, key Ref) bool
	Optional bool
	// Many returns the row's keys, which may repeat.
	Many func(row Ref) typed.Column
	// InRow says that the key is itself a part of the row, at an offset.
	InRow bool
	At    uintptr
}

type kind uint8

const (
	hashed kind = iota
	sorted
	sequenced
)

// Index describes an index, and holds no rows. Its address is its identity.
type Index struct {
	Name   string
	Unique bool
	kind   kind
	keys   Keys
	// identity is a hashed index's. Its seed serves all tables, so they lay keys out
	// alike, which Diff relies on. A sorted index may have one too, to spot a NaN.
	identity hashing.Identity
	order    Order
}

func keyed(name string, kind kind, keys Keys, unique bool) *Index {
	if keys.One == nil && keys.Many == nil && !keys.InRow {
		panic(fmt.Sprintf("multiindex: index %q has no key function", name))
	}
	return &Index{Name: name, Unique: unique, kind: kind, keys: keys}
}

// Hashed declares a hashed index. A nil hasher means ==.
func Hashed(name string, keys Keys, hasher hashing.Custom, unique bool) *Index {
	x := keyed(name, hashed, keys, unique)
	x.identity = hashing.New(keys.Type, hasher)
	return x
}

// Sorted declares a sorted index.
func Sorted(name string, keys Keys, order Order, unique bool) *Index {
	x := keyed(name, sorted, keys, unique)
	if !order.IsSet() {
		panic(fmt.Sprintf("multiindex: index %q has no compare function", name))
	}
	// For a float the order is no guide: cmp.Compare holds NaN equal to NaN.
	if order.lead != reflect.Invalid || reflect.Zero(keys.Type.Reflect()).CanFloat() {
		x.identity = hashing.New(keys.Type, nil)
	}
	x.order = order
	return x
}

// NaturallySorted is Sorted in the order of cmp.Compare.
func NaturallySorted(name string, keys Keys, unique bool) *Index {
	var order Order
	if keys.Type != nil { // or else Sorted says that there is no key function
		order, _ = Natural(keys.Type.Reflect())
	}
	return Sorted(name, keys, order, unique)
}

// Sequenced declares an index whose order the user controls.
func Sequenced(name string) *Index { return &Index{Name: name, kind: sequenced} }

// IsNaN reports whether key is not equal to itself.
func (x *Index) IsNaN(key Ref) bool {
	if x.identity.Shape != nil {
		return x.identity.IsNaN(key)
	}
	return x.order.Compare(key, key) != 0
}

// Same reports whether a and b are one key.
func (x *Index) Same(a, b Ref) bool {
	if x.kind == sorted {
		return x.order.Compare(a, b) == 0
	}
	return x.identity.Equal(a, b)
}

// Custom reports whether the user's code says which keys are the same.
func (x *Index) Custom() bool {
	return x.identity.Class == hashing.UserHashed || x.kind == sorted && x.order.lead == reflect.Invalid
}

// Key returns the key at an address.
func (x *Index) Key(key Ref) reflect.Value { return reflect.NewAt(x.keys.Type.Reflect(), key).Elem() }
