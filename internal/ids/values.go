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

// Probe is a value's id, or None, and its hash.
type Probe struct{ ID, Hash uint32 }

// Lookup looks for a value. It tries an integer's home slot without a call, and
// is a closure so that the compiler inlines it.
func (v *Values[T]) Lookup(value T) Probe {
	return func() Probe {
		if !v.Identity.IsInteger() {
			return v.search(value, narrow(v.Identity.Hash(value)))
		}
		h := narrow(v.Identity.Seed().Word(hashing.Integer(&value)))
		sh := v.index.For(h)
		if s := slot(atom.Load64(sh.At(sh.Home(h)))); s.hash() == h && s != empty {
			record := v.record(s.ref())
			if id := stampOf(unsafe.Pointer(record)); id != None && hashing.Integer(&record.value) == hashing.Integer(&value) {
				return Probe{id, h}
			}
		}
		return v.search(value, h)
	}()
}

func (v *Values[T]) search(value T, h uint32) Probe {
	sh := v.index.For(h)
	i := sh.Home(h)
	for range sh.Len() {
		s := slot(atom.Load64(sh.At(i)))
		if s == empty {
			break
		}
		if s.hash() == h && v.Identity.Equal(v.record(s.ref()).value, value) {
			id := stampOf(v.arena.at(s.ref()))
			if id == None {
				id = v.idOf(s.ref())
			}
			return Probe{id, h}
		}
		i = sh.Next(i)
	}
	return Probe{None, h}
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
	return v.Lookup(value).ID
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
		v.adopt(narrow(identity.Hash(value)), r, func(ref) bool { return false }) // no file holds values
	}
	v.limits = limits
	return v
}
