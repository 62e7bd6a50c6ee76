// Package local gives dense ids to the strings or values of one goroutine.
//
// Keys lie in a slice, by id, and an open-addressed index finds them. Ids are
// forgotten only from the end, and no key's probe passes the slot of a later key,
// so forgetting one is just emptying its slot.
package local

import (
	"fmt"
	"math"
	"slices"

	"github.com/tandem/tandem/internal/base/idspace"
)

const (
	// firstSlots holds a small record's keys without growing, in 256 bytes.
	firstSlots = 32
	// An index of up to sparseSlots is at most a quarter full, since within the cache
	// (512 KiB) a second probe's mispredicted branch costs more than the room does.
	// A larger one is at most half full.
	sparseSlots = 1 << 16
	// maxLen keeps the slots few enough for a 32-bit tag to choose among them.
	maxLen = math.MaxInt32
)

// index finds ids by linear probing from a tag, which is the high half of a hash.
type index struct {
	// A slot is zero, or a tag above an id plus one. Their number is a power of two.
	slots []uint64
	// places has each id's slot, so that forgetting needs no hash and no search. Its
	// capacity is how many ids the slots may take.
	places []uint32
}

func tagOf(hash uint64) uint32 { return uint32(hash >> 32) }

// probe goes on from a slot to the first that bears the tag or is empty. It returns
// that slot's id, which is idspace.None for an empty one, and its place.
func (x *index) probe(tag, from uint32) (id, place uint32) {
	slots := x.slots
	for place = from; ; place++ {
		place &= uint32(len(slots) - 1)
		if slot := slots[place]; uint32(slot>>32) == tag || slot == 0 {
			return uint32(slot) - 1, place
		}
	}
}

// Len is the number of ids.
func (x *index) Len() int { return len(x.places) }

func (x *index) full() bool { return len(x.places) == cap(x.places) }

// fill gives the next id to a tag, at the empty slot where its probe ended. The
// index must not be full.
func (x *index) fill(tag, place uint32) uint32 {
	id := len(x.places)
	x.places = x.places[:id+1]
	x.places[id] = place
	x.slots[place] = uint64(tag)<<32 | uint64(id+1)
	return uint32(id)
}

// vacancy returns the empty slot at which a tag's probe ends.
func (x *index) vacancy(tag uint32) uint32 {
	mask := uint32(len(x.slots) - 1)
	place := tag & mask
	for x.slots[place] != 0 {
		place = (place + 1) & mask
	}
	return place
}

// roomIn is how many ids an index of some slots may take.
func roomIn(slots uint64) int {
	if slots > sparseSlots {
		return int(min(slots/2, maxLen))
	}
	return int(slots / 4)
}

// lacksRoom reports whether n more ids would not fit. It names the caller's method if n is
// negative.
func (x *index) lacksRoom(method string, n int) bool {
	mustNotBeNegative(method, n)
	return n > cap(x.places)-len(x.places)
}

func mustNotBeNegative(method string, n int) {
	if n < 0 {
		panic(fmt.Sprintf("intern: %s(%d): n must not be negative", method, n))
	}
}

// clone returns a copy with the same room.
func (x *index) clone() index {
	return index{slices.Clone(x.slots), append(make([]uint32, 0, cap(x.places)), x.places...)}
}

// grow makes room for at least n more ids, and returns how many now fit in all.
func (x *index) grow(n int) int {
	if n > maxLen-x.Len() {
		panic(idspace.ErrFull)
	}
	slots, places := x.slots, x.places
	size := max(2*uint64(len(slots)), firstSlots)
	for roomIn(size) < x.Len()+n {
		size *= 2
	}
	room := roomIn(size)
	x.slots, x.places = make([]uint64, size), make([]uint32, 0, room)
	for _, place := range places { // in order of id, on which forget relies
		tag := uint32(slots[place] >> 32)
		x.fill(tag, x.vacancy(tag))
	}
	return room
}

// forget drops the ids from n on. It names the caller's method if n is negative.
func (x *index) forget(method string, n int) {
	mustNotBeNegative(method, n)
	n = min(n, x.Len())
	slots := x.slots
	for _, place := range x.places[n:] {
		slots[place] = 0
	}
	x.places = x.places[:n]
}
