// Package flat indexes a slice of keys by 32-bit positions.
package flat

import (
	"math"
	"math/bits"

	"github.com/tandem/tandem/internal/fast"
	"github.com/tandem/tandem/internal/hashing"
)

// group is eight positions, and a byte of hash for each, filled in order. All
// eight are compared at once, as in a Swiss table, so a lookup rarely branches.
type group struct {
	tags      uint64
	positions [8]uint32
}

const lowBits, highBits = 0x0101010101010101, 0x8080808080808080

func tagOf(h uint64) uint64 { return h&0x7f | 0x80 }

// match has the top bit set in each byte that bears h's tag, and rarely in another
// that is in use.
func (g *group) match(h uint64) uint64 {
	x := g.tags ^ lowBits*tagOf(h)
	return (x - lowBits) &^ x & highBits
}

func (g *group) first(match uint64) int { return int(g.positions[bits.TrailingZeros64(match)>>3&7]) }

func (g *group) full() bool { return g.tags>>63 != 0 }

// Index finds a key's position in a slice. It is safe for concurrent use once
// nothing more is added. The zero value is empty.
type Index[K any] struct {
	Keys     []K
	Identity hashing.Identity[K]
	groups   []group
}

// Empty returns an index with room for keys, none of which is added yet.
func Empty[K any](identity hashing.Identity[K], keys []K) Index[K] {
	if uint64(len(keys)) > math.MaxInt32 {
		panic("tandem: more than 2,147,483,647 entries in one snapshot or batch")
	}
	// Two thirds full, which is 7.5 bytes a key.
	return Index[K]{Keys: keys, Identity: identity, groups: make([]group, uint64(len(keys))*3/16+1)}
}

// New indexes keys, which must be distinct.
func New[K any](identity hashing.Identity[K], keys []K) Index[K] {
	x := Empty(identity, keys)
	var hashes [64]uint64
	var lines [len(hashes)]uintptr
	for start := 0; start < len(keys); start += len(hashes) {
		block := keys[start:min(start+len(hashes), len(keys))]
		// In stages, so that the cache misses of each overlap.
		if identity.IsText() {
			for i := range block {
				lines[i] = hashing.TextAddress(&block[i])
			}
			fast.Prefetch(lines[:len(block)])
		}
		for i := range block {
			hashes[i] = identity.Hash(block[i])
			lines[i] = fast.Address(&x.groups[x.home(hashes[i])])
		}
		fast.Prefetch(lines[:len(block)])
		for i := range block {
			x.add(hashes[i], start+i)
		}
	}
	return x
}

// Add makes Keys[position] findable. Its equal must not have been added.
func (x *Index[K]) Add(position int) { x.add(x.Identity.Hash(x.Keys[position]), position) }

func (x *Index[K]) home(h uint64) int { return int(h >> 32 * uint64(len(x.groups)) >> 32) }

func (x *Index[K]) next(i int) int {
	if i++; i == len(x.groups) {
		return 0
	}
	return i
}

func (x *Index[K]) add(h uint64, position int) {
	i := x.home(h)
	for x.groups[i].full() {
		i = x.next(i)
	}
	g := &x.groups[i]
	used := bits.Len64(g.tags) / 8
	g.tags |= tagOf(h) << (8 * used)
	g.positions[used] = uint32(position)
}

// Find returns the position of key, or -1.
//
//go:noinline
func (x *Index[K]) Find(key K) int { return x.FindInline(key) }

// FindInline is Find for the few callers that are worth a copy of it. It tries the
// usual case without a call, and is a closure so that the compiler inlines it.
func (x *Index[K]) FindInline(key K) int {
	return func() int {
		var h uint64
		var digest hashing.Digest
		medium := x.Identity.IsText() && hashing.IsMedium(hashing.Text(&key))
		switch {
		case medium:
			digest = hashing.Ends(hashing.Text(&key))
			h = x.Identity.Seed().Short(digest, len(hashing.Text(&key)))
		case x.Identity.IsInteger():
			h = x.Identity.Seed().Word(hashing.Integer(&key))
		case len(x.Keys) == 0:
			return -1
		default:
			return x.search(x.Identity.Hash(key), key)
		}
		g := &x.groups[x.home(h)]
		if m := g.match(h); m != 0 {
			at := g.first(m)
			if !medium && hashing.Integer(&x.Keys[at]) == hashing.Integer(&key) {
				return at
			}
			if medium && len(hashing.Text(&x.Keys[at])) == len(hashing.Text(&key)) && hashing.Ends(hashing.Text(&x.Keys[at])) == digest {
				return at
			}
		}
		return x.search(h, key)
	}()
}

func (x *Index[K]) search(h uint64, key K) int {
	for i := x.home(h); ; i = x.next(i) {
		g := &x.groups[i]
		for m := g.match(h); m != 0; m &= m - 1 {
			if at := g.first(m); x.Identity.Equal(x.Keys[at], key) {
				return at
			}
		}
		if !g.full() {
			return -1
		}
	}
}
