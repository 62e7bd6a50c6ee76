package ids

import (
	"slices"
	"unsafe" // Chunks are typed arrays, held by their first byte.

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
)

// Values gives ids to values of any one type. Its records are [typed.Stamped].
type Values struct {
	Identity hashing.Identity
	layout   typed.StampedLayout
	core
}

// NewValues returns an empty indexer. MaxBytes counts the size of the type itself.
func NewValues(layout typed.StampedLayout, identity *hashing.Identity, limits Limits) *Values {
	v := &Values{Identity: identity.Reseeded(), layout: layout}
	v.init(limits)
	v.arena.init(layout.Size, layout.Allocate)
	size := int64(layout.Type.Reflect().Size())
	v.size = func(ref) int64 { return size }
	return v
}

// Emptied returns an empty indexer like v.
func (v *Values) Emptied() *Values { return NewValues(v.layout, &v.Identity, v.limits) }

func (v *Values) valueOf(record unsafe.Pointer) typed.Ref { return unsafe.Add(record, v.layout.At) }

// holds reports whether r is the record of a value.
func (v *Values) holds(r ref, value typed.Ref) bool {
	record := v.arena.at(r)
	return record != unused && v.Identity.Equal(v.valueOf(record), value)
}

// Lookup returns the id of a value, or None, and its hash. A value that is one machine
// word is usually found without any further call.
func (v *Values) Lookup(value typed.Ref) (id, h uint32) {
	if v.Identity.Class != hashing.WholeWord {
		h = narrow(v.Identity.Hash(value))
		return v.search(value, h), h
	}
	word := hashing.WordAt(value)
	h = narrow(v.Identity.Seed.Word(word))
	sh := v.index.For(h)
	for i := sh.Home(h); i < sh.Len(); i++ {
		s := slot(atom.Load64(slotAt(sh, i)))
		if s == empty {
			return None, h
		}
		if s.hash() == h {
			record := v.arena.at(s.ref())
			if id = stampOf(record); id != None && hashing.WordAt(v.valueOf(record)) == word {
				return id, h
			}
			break
		}
	}
	return v.search(value, h), h
}

// LookupAll appends to dst the id of each value, or None.
func (v *Values) LookupAll(dst []uint32, values typed.Column) []uint32 {
	dst = slices.Grow(dst, values.Len())
	for i := range values.Len() {
		id, _ := v.Lookup(values.At(i))
		dst = append(dst, id)
	}
	return dst
}

func (v *Values) search(value typed.Ref, h uint32) uint32 {
	sh := v.index.For(h)
	i := sh.Home(h)
	for range sh.Len() {
		s := slot(atom.Load64(slotAt(sh, i)))
		if s == empty {
			break
		}
		if s.hash() == h && v.holds(s.ref(), value) {
			if id := stampOf(v.arena.at(s.ref())); id != None {
				return id
			}
			return v.idOf(s.ref())
		}
		i = sh.Next(i)
	}
	return None
}

// Insert returns the id of a value, and whether this call gave it that id. Before a new
// value is stored, Insert calls clone, unless that is nil. clone may overwrite the value
// with an equal one, which is then what is stored.
func (v *Values) Insert(value typed.Ref, clone func()) (id uint32, added bool, err error) {
	id, h := v.Lookup(value)
	if id != None {
		return id, false, nil
	}
	return v.Add(value, h, clone)
}

// Add is Insert for a value with hash h that Lookup missed.
func (v *Values) Add(value typed.Ref, h uint32, clone func()) (id uint32, added bool, err error) {
	if v.Identity.IsNaN(value) {
		return None, false, hashing.ErrNaN
	}
	var mine ref
	var alone bool
	v.prepare(h)
	placed, unseen := v.index.place(h, func(r ref) bool { return v.holds(r, value) }, func() ref {
		if !v.admits(v.size(0)) {
			return 0
		}
		if clone != nil {
			clone()
		}
		mine, alone = v.write(value, v.nearLimit(v.size(0)))
		return mine
	})
	if placed != 0 {
		id, added = v.number(placed)
	} else {
		id, _ = v.Lookup(value) // a rival may have used the last of the room for this value
	}
	switch {
	case mine == 0 || placed == mine && id != None: // nothing was wasted
	case alone:
		v.arena.dropChunk(mine, 1)
	case unseen && placed != mine:
		typed.Clear(v.layout.Type, v.valueOf(v.arena.at(mine))) // so that what it points to can be collected
	}
	return id, added, FullIfNone(id)
}

func (v *Values) write(value typed.Ref, apart bool) (r ref, alone bool) {
	if r, alone = v.arena.reserve(1, apart); r != 0 {
		typed.Assign(v.layout.Type, v.valueOf(v.arena.at(r)), value)
	}
	return r, alone
}

// Value returns the value with an id, or nil.
func (v *Values) Value(id uint32) typed.Ref {
	if r := v.log.at(id); r != 0 {
		return v.valueOf(v.arena.at(r))
	}
	return nil
}

// Column copies the values at one instant.
func (v *Values) Column() typed.Column {
	c := typed.MakeColumn(v.layout.Type, v.Len())
	for id := range c.Len() {
		c.Set(id, v.Value(uint32(id)))
	}
	return c
}

// Copy is [CopyValues] with v's type, identity and limits.
func (v *Values) Copy(values typed.Column) *Values {
	return CopyValues(v.layout, &v.Identity, v.limits, values)
}

// CopyValues returns an indexer that gives each value its position as its id,
// whatever the limits, or nil if the arena cannot hold them.
func CopyValues(layout typed.StampedLayout, identity *hashing.Identity, limits Limits, values typed.Column) *Values {
	v := NewValues(layout, identity, Limits{Capacity: max(values.Len(), limits.Capacity)})
	for i := range values.Len() {
		r, _ := v.write(values.At(i), false)
		if r == 0 {
			return nil
		}
		// Unlike CopyText, this expects no repeats, and so does not look for them.
		v.adopt(narrow(v.Identity.Hash(values.At(i))), r, func(ref) bool { return false })
	}
	v.setLimits(limits)
	return v
}

// Type is that of the values.
func (v *Values) Type() typed.Type { return v.layout.Type }
