package local

import (
	"reflect"

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/frozen/flat"
	"github.com/tandem/tandem/internal/lockfree/ids"
)

// Values is a table of values of one comparable type. The zero value is empty.
type Values struct {
	index
	// Room holds the values by id, and then zeros.
	Room     typed.Column
	identity hashing.Identity
}

// Find returns the id of a key. A new key is added if its type is given, and
// otherwise has the id ids.None. Integers and small structs have loops that call nothing.
func (v *Values) Find(key typed.Ref, add typed.Type) (id uint32, added bool) {
	if len(v.slots) == 0 {
		if add == nil {
			return ids.None, false
		}
		v.identity = hashing.FloatsByBits(add, nil)
		v.grow(add)
	}
	var tag, place uint32
	switch is := &v.identity; is.Class {
	case hashing.WholeWord:
		word := hashing.WordAt(key)
		tag = tagOf(is.Seed.Word(word))
		for place = tag; ; place++ {
			if id, place = v.probe(tag, place); id == ids.None {
				break
			}
			if hashing.WordAt(v.Room.At(int(id))) == word {
				return id, false
			}
		}
	case hashing.OneWord:
		word := is.Shape.Word(key)
		tag = tagOf(is.Seed.Word(word))
		for place = tag; ; place++ {
			if id, place = v.probe(tag, place); id == ids.None {
				break
			}
			if is.Shape.Word(v.Room.At(int(id))) == word {
				return id, false
			}
		}
	case hashing.TwoWords:
		words := is.Shape.Words(key)
		tag = tagOf(is.Seed.Two(words))
		for place = tag; ; place++ {
			if id, place = v.probe(tag, place); id == ids.None {
				break
			}
			if is.Shape.Words(v.Room.At(int(id))) == words {
				return id, false
			}
		}
	default:
		tag = tagOf(is.Hash(key))
		for place = tag; ; place++ {
			if id, place = v.probe(tag, place); id == ids.None {
				break
			}
			if is.Equal(v.Room.At(int(id)), key) {
				return id, false
			}
		}
	}
	if add == nil {
		return ids.None, false
	}
	if v.identity.IsNaN(key) {
		panic(hashing.ErrNaN)
	}
	if v.full() {
		v.grow(add)
		place = v.vacancy(tag)
	}
	v.Room.Set(v.Len(), key)
	return v.fill(tag, place), true
}

func (v *Values) grow(t typed.Type) {
	room := typed.MakeColumn(t, v.index.grow())
	if v.Len() > 0 {
		reflect.Copy(room.Reflect(), v.Room.Reflect())
	}
	v.Room = room
}

// Truncate forgets the ids from n on. The caller zeroes their values, which it can
// do at once because it knows their type.
func (v *Values) Truncate(n int) { v.forget("LocalOf.Truncate", n) }

// Freeze indexes a copy of values, which are the table's.
func (v *Values) Freeze(values typed.Column) flat.Index {
	if v.Len() == 0 { // there may be no identity yet
		return flat.Index{}
	}
	return flat.New(&v.identity, values.Clone())
}

// Identity is that of the values, once there has been one.
func (v *Values) Identity() *hashing.Identity { return &v.identity }
