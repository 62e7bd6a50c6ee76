package local

import (
	"math/bits"
	"slices"

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/idspace"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/frozen/flat"
)

// Values is a table of values of one comparable type. The zero value is empty.
type Values struct {
	index
	// Room holds the values by id, and then zeros.
	Room     typed.Column
	identity hashing.Identity
}

// Find returns the id of a key. A new key is added if its type is given, and
// otherwise has the id idspace.None. Integers and small structs have loops that call nothing.
func (v *Values) Find(key typed.Ref, add typed.Type) (id uint32, added bool) {
	if len(v.slots) == 0 {
		if add == nil {
			return idspace.None, false
		}
		v.grow(add, 1)
	}
	var tag, place uint32
	switch is := &v.identity; is.Class {
	case hashing.WholeWord:
		word := hashing.WordAt(key)
		tag = tagOf(is.Seed.Word(word))
		for place = tag; ; place++ {
			if id, place = v.probe(tag, place); id == idspace.None {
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
			if id, place = v.probe(tag, place); id == idspace.None {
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
			if id, place = v.probe(tag, place); id == idspace.None {
				break
			}
			if is.Shape.Words(v.Room.At(int(id))) == words {
				return id, false
			}
		}
	default:
		tag = tagOf(is.Hash(key))
		for place = tag; ; place++ {
			if id, place = v.probe(tag, place); id == idspace.None {
				break
			}
			if is.Equal(v.Room.At(int(id)), key) {
				return id, false
			}
		}
	}
	if add == nil {
		return idspace.None, false
	}
	if v.identity.IsNaN(key) {
		panic(hashing.ErrNaN)
	}
	if v.full() {
		v.grow(add, 1)
		place = v.vacancy(tag)
	}
	v.Room.Set(v.Len(), key)
	return v.fill(tag, place), true
}

// InsertAll inserts each key in order, and appends their ids to dst. If it refuses one, it
// first forgets those that it has added, and so changes nothing.
func (v *Values) InsertAll(dst []uint32, keys typed.Column) []uint32 {
	start := len(dst)
	dst = slices.Grow(dst, keys.Len())[:start+keys.Len()]
	out, before, done := dst[start:], v.Len(), false
	defer func() {
		if !done {
			v.forgetValues(before)
		}
	}()
	for at := 0; at < len(out); at += blockLen {
		block := out[at:min(at+blockLen, len(out))]
		for missed := v.findNear(block, &keys, at); missed != 0; missed &= missed - 1 {
			i := bits.TrailingZeros64(missed)
			block[i], _ = v.Find(keys.At(at+i), keys.Type)
		}
	}
	done = true
	return dst
}

// blockLen is how many keys a batch takes at once. One uint64 has a bit for each.
const blockLen = 64

// findNear stores the ids of those keys, from one on, that are integers in one of their
// first two slots. It returns a bit for each other key. It chooses between the two
// without a branch, and the cache misses of a large table overlap.
func (v *Values) findNear(out []uint32, keys *typed.Column, from int) (missed uint64) {
	switch {
	case v.Len() == 0:
	case v.identity.Class == hashing.WholeWord && keys.IsLike(8) && v.Room.IsLike(8):
		return findWords(v, out, typed.Slice[uint64](keys)[from:], 1)
	case v.identity.IsHalfWord() && keys.IsLike(4) && v.Room.IsLike(4):
		return findWords(v, out, typed.Slice[uint32](keys)[from:], 1<<32+1)
	}
	return 1<<len(out) - 1
}

// findWords is findNear for keys of one size. Multiplying a key by widen gives the word that
// [Values.Find] would hash, at least on a little-endian machine. Elsewhere it only misses.
// out may be the very memory of keys, so it is written last, and only for a hit.
func findWords[W uint32 | uint64](v *Values, out []uint32, keys []W, widen uint64) (missed uint64) {
	slots, stored, seed := v.slots, typed.Slice[W](&v.Room), v.identity.Seed
	mask := uint(len(slots) - 1)
	_ = slots[mask] // spares the bounds checks
	var tagRoom, idRoom [blockLen]uint32
	keys = keys[:len(out)]
	tags, ids := tagRoom[:len(out)], idRoom[:len(out)]
	// Three short loops run faster than one long one, since more of their turns overlap.
	for i, key := range keys {
		tags[i] = tagOf(seed.Word(uint64(key) * widen))
	}
	for i, tag := range tags {
		var step uint32
		if uint32(slots[uint(tag)&mask]>>32) != tag {
			step = 1
		}
		ids[i] = uint32(slots[uint(tag+step)&mask]) - 1
	}
	for i, id := range ids {
		if uint(id) < uint(len(stored)) && stored[id] == keys[i] {
			out[i] = id
		} else {
			missed |= 1 << (i & (blockLen - 1))
		}
	}
	return missed
}

func (v *Values) forgetValues(from int) {
	for id := from; id < v.Len(); id++ {
		typed.Clear(v.Room.Type, v.Room.At(id))
	}
	v.Truncate(from)
}

// Grow makes room for n more values of type t.
func (v *Values) Grow(t typed.Type, n int) {
	if v.lacksRoom("LocalOf.Grow", n) {
		v.grow(t, n)
	}
}

func (v *Values) grow(t typed.Type, n int) {
	if len(v.slots) == 0 {
		v.identity = hashing.FloatsByBits(t, nil)
	}
	room := typed.MakeColumn(t, v.index.grow(n))
	room.CopyFrom(v.Room.First(v.Len()))
	v.Room = room
}

// Clone returns an independent table.
func (v *Values) Clone() Values {
	if len(v.slots) == 0 {
		return Values{}
	}
	return Values{v.clone(), v.Room.Clone(), v.identity}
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
