// Package typed is the border between the generic containers and the code beneath
// them, which is compiled once and handles keys and values by address.
//
// Every importer compiles the generic functions here again, so each is a line or
// two. Memory is always allocated as its true type and copied by typed assignment,
// so the collector sees every pointer in a key or a value.
package typed

import (
	"reflect"
	"unsafe" // A value whose type is erased is known by its address.

	"github.com/tandem/tandem/internal/base/atom"
)

// Ref is the address of a value whose type the holder knows by other means.
type Ref = unsafe.Pointer

// To erases the type of p.
func To[T any](p *T) Ref { return Ref(p) }

// Field returns the T at an offset in a record.
func Field[T any](record Ref, at uint32) *T { return (*T)(unsafe.Add(record, at)) }

// Offset is [Field] without the type.
func Offset(record Ref, at uint32) Ref { return unsafe.Add(record, at) }

// Get returns the T at p, which may be nil.
func Get[T any](p Ref) (value T, ok bool) {
	if p == nil {
		return value, false
	}
	return *(*T)(p), true
}

// Hide returns p out of sight of escape analysis, so that a value on the stack can
// be passed to an interface's method, which must not keep p. Whatever the value
// points to does escape, since the method may keep a copy of the value.
func Hide(p Ref) Ref {
	if never { // always false, but escape analysis reads the assignment
		sink = *(*Ref)(p)
	}
	// Escape analysis does not follow a pointer through a uintptr.
	// The conversion goes first: under -race it is a call, which can move the stack.
	var hidden uintptr
	shown := (*Ref)(Ref(&hidden))
	hidden = uintptr(p)
	return *shown
}

var (
	never bool
	sink  Ref //nolint:unused // Escape analysis reads the assignment.
)

// Type describes a type to code that has no parameter for it.
type Type interface {
	Reflect() reflect.Type
	assign(dst, src Ref)
}

// Of is the [Type] of T.
type Of[T any] struct{}

// Reflect returns T.
func (*Of[T]) Reflect() reflect.Type { return reflect.TypeOf((*T)(nil)).Elem() }
func (*Of[T]) assign(dst, src Ref)   { *(*T)(dst) = *(*T)(src) }

// Assign copies a value of type t.
func Assign(t Type, dst, src Ref) { t.assign(Hide(dst), Hide(src)) }

// Clear zeroes a value of type t.
func Clear(t Type, p Ref) { reflect.NewAt(t.Reflect(), p).Elem().SetZero() }

// Entry is the record of a map.
type Entry[K, V any] struct {
	_     atom.Align64 // leaves three bits of its address for the table's marks
	Key   K
	Value V
}

func (*Entry[K, V]) create(key, value Ref) Ref {
	if unsafe.Sizeof(Entry[K, V]{}) == 0 {
		return Ref(new(uint64)) // each record needs an address of its own
	}
	e := &Entry[K, V]{Key: *(*K)(key)}
	if value != nil {
		e.Value = *(*V)(value)
	}
	return Ref(e)
}

// Pair is the record of a bimap. Its first word belongs to the protocol.
type Pair[K, V any] struct {
	_     atom.Align64
	_     Ref
	key   K
	value V
}

func (*Pair[K, V]) create(key, value Ref) Ref {
	p := new(Pair[K, V])
	if key != nil {
		p.key = *(*K)(key)
	}
	if value != nil {
		p.value = *(*V)(value)
	}
	return Ref(p)
}

// Layout describes a record that holds a key and a value.
type Layout struct {
	// Types and At are the key's type and offset, and then the value's.
	Types [2]Type
	At    [2]uintptr
	maker interface{ create(key, value Ref) Ref }
}

// New returns a new record. A nil argument leaves its field zero.
func (l *Layout) New(key, value Ref) Ref { return l.maker.create(Hide(key), Hide(value)) }

// EntryLayout describes an [Entry].
func EntryLayout[K, V any]() Layout {
	var e *Entry[K, V]
	return Layout{[2]Type{(*Of[K])(nil), (*Of[V])(nil)}, [2]uintptr{unsafe.Offsetof(e.Key), unsafe.Offsetof(e.Value)}, e}
}

// PairLayout describes a [Pair].
func PairLayout[K, V any]() Layout {
	var p *Pair[K, V]
	return Layout{[2]Type{(*Of[K])(nil), (*Of[V])(nil)}, [2]uintptr{unsafe.Offsetof(p.key), unsafe.Offsetof(p.value)}, p}
}

// Stamped is the record of an indexer. Its first field belongs to the protocol.
type Stamped[T any] struct {
	_     uint32
	value T
}

// StampedLayout describes a [Stamped].
type StampedLayout struct {
	// Type and At are the value's type and offset.
	Type     Type
	At, Size uintptr
	maker    interface{ array(n int) Ref }
}

func (*Stamped[T]) array(n int) Ref { return Ref(&make([]Stamped[T], n)[0]) }

// Allocate returns the first of n new records.
func (l StampedLayout) Allocate(n int) Ref { return l.maker.array(n) }

// StampedOf describes the records of an indexer of T.
func StampedOf[T any]() StampedLayout {
	var r *Stamped[T]
	return StampedLayout{(*Of[T])(nil), unsafe.Offsetof(r.value), unsafe.Sizeof(*r), r}
}

// ColumnOf returns s as a Column, without copying it.
func ColumnOf[T any](s []T) Column {
	return Column{(*Of[T])(nil), Ref(unsafe.SliceData(s)), len(s), unsafe.Sizeof(s[0])}
}

// Slice undoes [ColumnOf].
func Slice[T any](c *Column) []T { return unsafe.Slice((*T)(c.first), c.len) }

// Element returns element i of a column of T, which must be below its Len.
func Element[T any](c *Column, i int) T {
	return *(*T)(unsafe.Add(c.first, uintptr(i)*unsafe.Sizeof(*new(T))))
}
