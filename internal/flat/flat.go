// Package flat indexes a slice of keys by 32-bit positions.
package flat

import (
	"math"
	"math/bits"

	"github.com/tandem/tandem/internal/hashing"
)

// Index finds a key's position in a slice. It is safe for concurrent use once
// nothing more is added. The zero value is empty.
type Index[K any] struct {
	Keys     []K
	Identity hashing.Identity[K]
	// A slot is 0, or a position plus one with hash bits above it.
	slots    []uint32
	position uint32 // the mask of the position
}

// Empty returns an index with room for keys, none of which is added yet.
func Empty[K any](identity hashing.Identity[K], keys []K) Index[K] {
	if uint64(len(keys)) > math.MaxInt32 {
		panic("tandem: more than 2,147,483,647 entries in one snapshot or batch")
	}
	return Index[K]{
		Keys:     keys,
		Identity: identity,
		slots:    make([]uint32, len(keys)+len(keys)/8*7+2), // 7.5 bytes a key
		position: 1<<bits.Len(uint(len(keys))) - 1,
	}
}

// New indexes keys, which must be distinct.
func New[K any](identity hashing.Identity[K], keys []K) Index[K] {
	x := Empty(identity, keys)
	var hashes [64]uint64
	for start := 0; start < len(keys); start += len(hashes) {
		block := keys[start:min(start+len(hashes), len(keys))]
		// Two loops, so that the cache misses of each overlap.
		for i := range block {
			hashes[i] = identity.Hash(block[i])
		}
		for i := range block {
			x.add(hashes[i], start+i)
		}
	}
	return x
}

// Add makes Keys[position] findable. Its equal must not have been added.
func (x *Index[K]) Add(position int) { x.add(x.Identity.Hash(x.Keys[position]), position) }

func (x *Index[K]) home(h uint64) int { return int(h >> 32 * uint64(len(x.slots)) >> 32) }

func (x *Index[K]) add(h uint64, position int) {
	i := x.home(h)
	for x.slots[i] != 0 {
		if i++; i == len(x.slots) {
			i = 0
		}
	}
	x.slots[i] = uint32(h)&^x.position | uint32(position+1)
}

// Find returns the position of key, or -1.
func (x *Index[K]) Find(key K) int {
	if len(x.Keys) == 0 {
		return -1
	}
	return x.find(x.Identity.Hash(key), key)
}

func (x *Index[K]) find(h uint64, key K) int {
	for i := x.home(h); x.slots[i] != 0; {
		if s := x.slots[i]; (s^uint32(h))&^x.position == 0 {
			if at := int(s&x.position) - 1; x.Identity.Equal(x.Keys[at], key) {
				return at
			}
		}
		if i++; i == len(x.slots) {
			i = 0
		}
	}
	return -1
}
