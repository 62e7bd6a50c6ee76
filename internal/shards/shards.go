// Package shards is a hash directory whose shards are resized and split one at
// a time (extendible hashing, after Fagin and others).
//
// Invariants:
//
//  1. A directory never changes. Replacing a shard installs a new directory by
//     one CAS, which is the instant at which the successor takes over.
//  2. A shard of depth d holds the hashes that agree in their low d bits.
//  3. A shard is replaced only after its owner has sealed it against writes, so
//     whoever still reads it sees what was true when it was replaced.
//
// Rejected: a tree of shards, which adds a dependent load to every read at each
// level. Copying the directory costs less than the rebuild that it follows,
// or little more, because shards grow with their number.
package shards

import (
	"iter"
	"math/bits"
	"unsafe" // A shard is indexed without bounds checks; see Shard.At.

	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/knobs"
)

const (
	maxDepth = 20
	// MaxCapacity bounds the room that a hint can reserve in advance.
	MaxCapacity = 1 << 24
	// A large shard counts the keys of only some of its elements, about samples
	// keys in all, so that writers seldom share the counter's cache line.
	samples, sparsest = 256, 64
)

// Shard is an array of E.
type Shard[E any] struct {
	first *E
	len   uint32
	depth uint8
	// sampled is the bits that are zero in the index of a counted element.
	sampled uint8
	usage   *usage
	sealed  *uint32
}

type usage struct {
	used, limit uint32
	rebuilding  uint32
}

// newState gives the counter and the seal a cache line each, unless the shard is
// so small that the lines would be much of an empty map.
func newState(limit uint32) (*usage, *uint32) {
	if limit < 64 {
		small := new(struct {
			usage
			sealed uint32
		})
		return &small.usage, &small.sealed
	}
	large := new(struct {
		usage
		_      [52]byte
		sealed uint32
		_      [60]byte
	})
	return &large.usage, &large.sealed
}

// Len is the number of elements.
func (s *Shard[E]) Len() uint32 { return s.len }

// Depth is the number of low bits that the shard's hashes share.
func (s *Shard[E]) Depth() uint8 { return s.depth }

// Home maps the high bits of h to an index.
func (s *Shard[E]) Home(h uint32) uint32 { return uint32(uint64(h) * uint64(s.len) >> 32) }

// Next is the index after i, wrapping round.
func (s *Shard[E]) Next(i uint32) uint32 {
	if i++; i == s.len {
		return 0
	}
	return i
}

// At returns element i, which must come from Home or Next, or be below Len.
func (s *Shard[E]) At(i uint32) *E {
	return (*E)(unsafe.Add(unsafe.Pointer(s.first), uintptr(i)*unsafe.Sizeof(*s.first)))
}

// Take counts a key that went to element i, and reports whether the shard is
// due for a rebuild.
func (s *Shard[E]) Take(i uint32) (crowded bool) {
	return i&uint32(s.sampled) == 0 && atom.Add32(&s.usage.used, uint32(s.sampled)+1) > s.usage.limit
}

// Overdue reports whether a crowded shard has gone well past its limit.
func (s *Shard[E]) Overdue() bool { return atom.Load32(&s.usage.used) > s.usage.limit+s.usage.limit/8 }

// Seal raises a flag for owners that seal a shard as a whole.
func (s *Shard[E]) Seal() { atom.Store32(s.sealed, 1) }

// Sealed reads that flag.
func (s *Shard[E]) Sealed() bool { return atom.Load32(s.sealed) != 0 }

// Load is how full a kind of shard runs, in keys for each 100 elements.
type Load struct {
	// Fresh is the load after a rebuild, and Limit the load that calls for one.
	Fresh, Limit uint64
	// Spare is the number of elements added, so that small shards last a while.
	Spare uint64
}

func (l Load) elements(keys int) uint64 { return uint64(keys)*100/l.Fresh + l.Spare }

// Set is a directory of shards.
type Set[E any] struct {
	dir  atom.Pointer[directory[E]]
	load Load
	// reserved is the capacity asked for; shards do not shrink below their share.
	reserved int
}

type directory[E any] struct {
	shards []Shard[E]
}

// Init makes room for capacity keys, before the Set is shared.
func (s *Set[E]) Init(load Load, capacity int) {
	s.load, s.reserved = load, min(max(capacity, 0), MaxCapacity)
	var depth uint8
	for s.tooLarge(s.reserved>>depth, depth) {
		depth++
	}
	dir := &directory[E]{shards: make([]Shard[E], 1<<depth)}
	for i := range dir.shards {
		dir.shards[i] = s.newShard(0, depth)
	}
	s.dir.Store(dir)
}

// Smallest is the fewest elements that a rebuild of shard could leave.
func (s *Set[E]) Smallest(shard *Shard[E]) uint32 {
	return uint32(s.load.elements(s.leastRoom(shard.depth)))
}

// leastRoom is the keys that even an empty shard has room for. It grows with the
// directory, which each rebuild copies and which stays deep when the keys go.
func (s *Set[E]) leastRoom(depth uint8) int { return max(s.reserved>>depth, 1<<depth/16) }

func (s *Set[E]) tooLarge(keys int, depth uint8) bool {
	k := knobs.Get()
	limit := uint64(k.ShardBytes)
	if !k.Cramped {
		limit = max(limit, 8*uint64(unsafe.Sizeof(Shard[E]{}))<<depth)
	}
	return depth < maxDepth && keys > 1<<depth/16+1 && s.load.elements(keys)*uint64(unsafe.Sizeof(*new(E))) > limit
}

func (s *Set[E]) newShard(keys int, depth uint8) Shard[E] {
	// Appending to nil rounds up to what the allocator would hand out anyway.
	elements := append([]E(nil), make([]E, s.load.elements(max(keys, s.leastRoom(depth))))...)
	n := uint64(cap(elements))
	shard := Shard[E]{first: &elements[0], len: uint32(n), depth: depth}
	limit := uint32(n * s.load.Limit / 100)
	shard.usage, shard.sealed = newState(limit)
	*shard.usage = usage{used: uint32(keys), limit: limit}
	if knobs.Get().Cramped {
		shard.len, shard.usage.limit = uint32(len(elements)), uint32(keys+1)
	} else if shard.usage.limit >= samples {
		shard.sampled = uint8(min(1<<(bits.Len32(limit/samples)-1), sparsest) - 1)
	}
	return shard
}

// For returns the shard that holds the low bits of h.
func (s *Set[E]) For(h uint32) *Shard[E] {
	shards := s.dir.Load().shards
	return (*Shard[E])(unsafe.Add(unsafe.Pointer(unsafe.SliceData(shards)), uintptr(h&uint32(len(shards)-1))*unsafe.Sizeof(shards[0])))
}

// The layout of a Set and a Shard, for assembly. A directory begins with its slice.
const (
	DirectoryAt = unsafe.Offsetof(Set[byte]{}.dir)
	ShardSize   = unsafe.Sizeof(Shard[byte]{})
	FirstAt     = unsafe.Offsetof(Shard[byte]{}.first)
	LenAt       = unsafe.Offsetof(Shard[byte]{}.len)
)

// All yields each shard of the present directory once.
func (s *Set[E]) All() iter.Seq[*Shard[E]] {
	return func(yield func(*Shard[E]) bool) {
		shards := s.dir.Load().shards
		for i := range shards {
			if i>>shards[i].depth == 0 && !yield(&shards[i]) {
				return
			}
		}
	}
}

// Bytes is the memory that the shards take.
func (s *Set[E]) Bytes() (n int64) {
	for shard := range s.All() {
		n += int64(shard.len)*int64(unsafe.Sizeof(*shard.first)) + int64(unsafe.Sizeof(*shard)+unsafe.Sizeof(*shard.usage))
	}
	return n
}
