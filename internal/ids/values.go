package ids

import (
	"unsafe" // Chunks are typed arrays, held by their first byte.

	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/hashing"
)

type valueRecord[T any] struct {
	_     uint32 // the stamp
	value T
}

// Values gives ids to values of any type.
type Values[T any] struct {
	Identity hashing.Identity[T]
	core
}

// NewValues returns an empty indexer. MaxBytes counts the size of T itself.
func NewValues[T any](identity hashing.Identity[T], limits Limits) *Values[T] {
	v := &Values[T]{Identity: identity}
	v.init(limits)
	initArena[valueRecord[T]](&v.arena)
	v.size = func(ref) int64 { return int64(unsafe.Sizeof(*new(T))) }
	return v
}

func (v *Values[T]) record(r ref) *valueRecord[T] {
	return (*valueRecord[T])(unsafe.Add(v.arena.chunks.at(r.chunk()), r.offset()*unsafe.Sizeof(valueRecord[T]{})))
}

// Lookup returns the id of value, or None, and its hash. It is a closure so that
// the compiler inlines it.
func (v *Values[T]) Lookup(value T) (id, h uint32) {
	return func() (id, h uint32) {
		integer := v.Identity.IsInteger()
		if integer {
			h = narrow(v.Identity.Seed().Word(hashing.Integer(&value)))
		} else {
			h = narrow(v.Identity.Hash(value))
		}
		sh := v.index.For(h)
		i := sh.Home(h)
		for range sh.Len() {
			s := slot(atom.Load64(sh.At(i)))
			if s.ref() == 0 {
				break
			}
			if s.hash() == h {
				record := v.record(s.ref())
				if integer && hashing.Integer(&record.value) == hashing.Integer(&value) || !integer && v.Identity.Equal(record.value, value) {
					if id = stampOf(unsafe.Pointer(record)); id == None {
						id = v.idOf(s.ref())
					}
					return id, h
				}
			}
			i = sh.Next(i)
		}
		return None, h
	}()
}

// Add inserts a value with hash h that Lookup missed, and returns its id, or
// None if there is no room. It keeps clone(value) if clone is not nil.
func (v *Values[T]) Add(value T, h uint32, clone func(T) T) uint32 {
	var mine ref
	v.prepare(h)
	placed, unseen := v.index.place(h, func(r ref) bool { return v.Identity.Equal(v.record(r).value, value) }, func() ref {
		if !v.admits(v.size(0)) {
			return 0
		}
		kept := value
		if clone != nil {
			kept = clone(value)
		}
		mine = v.write(kept)
		return mine
	})
	if mine != 0 && unseen && placed != mine {
		v.record(mine).value = *new(T) // so that what it points to can be collected
	}
	if placed != 0 {
		return v.number(placed)
	}
	// What took the last of the room may have been this value.
	id, _ := v.Lookup(value)
	return id
}

func (v *Values[T]) write(value T) ref {
	r, _ := v.arena.reserve(1)
	if r != 0 {
		v.record(r).value = value
	}
	return r
}

// Value returns the value with an id.
func (v *Values[T]) Value(id uint32) (value T, ok bool) {
	if r := v.log.at(id); r != 0 {
		return v.record(r).value, true
	}
	return value, false
}

// CopyValues returns an indexer that gives each value its position as its id,
// whatever the limits, or nil if the arena cannot hold them.
func CopyValues[T any](identity hashing.Identity[T], limits Limits, values []T) *Values[T] {
	v := NewValues(identity, Limits{Capacity: max(len(values), limits.Capacity)})
	for _, value := range values {
		r := v.write(value)
		if r == 0 {
			return nil
		}
		v.adopt(narrow(identity.Hash(value)), r)
	}
	v.limits = limits
	return v
}
