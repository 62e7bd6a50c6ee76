package shards

import "github.com/tandem/tandem/internal/atom"

// Volunteer reports whether the caller is the first to offer to rebuild s.
func (s *Shard[E]) Volunteer() bool {
	return atom.Load32(&s.usage.rebuilding) == 0 && atom.CAS32(&s.usage.rebuilding, 0, 1)
}

// Begin reports whether the caller should rebuild old, the shard for h. The
// first to ask gets a head start, so that a crowd does not make a copy each.
func (s *Set[E]) Begin(old *Shard[E], h uint32) bool {
	return old.Volunteer() || !atom.GiveWay(func() bool { return s.For(h).usage != old.usage })
}

// Successor is the one or two private shards that will replace another.
type Successor[E any] struct {
	halves [2]Shard[E]
	depth  uint8
}

// For returns the shard that is to hold the low bits of h.
func (n *Successor[E]) For(h uint32) *Shard[E] { return &n.halves[h>>(n.depth&31)&1] }

// Successor makes empty shards for old's keys, of which upper have a 1 in the
// first bit beyond old's depth.
func (s *Set[E]) Successor(old *Shard[E], keys, upper int) Successor[E] {
	// A split that leaves one half empty would deepen the directory for nothing.
	if 0 < upper && upper < keys && s.tooLarge(keys, old.depth) {
		return Successor[E]{[2]Shard[E]{s.newShard(keys-upper, old.depth+1), s.newShard(upper, old.depth+1)}, old.depth}
	}
	whole := s.newShard(keys, old.depth)
	return Successor[E]{[2]Shard[E]{whole, whole}, old.depth}
}

// Replace puts next in the place of old, the shard for h, unless another
// goroutine has replaced it.
func (s *Set[E]) Replace(old *Shard[E], h uint32, next *Successor[E]) {
	for {
		dir := s.dir.Load()
		if dir.shards[h&uint32(len(dir.shards)-1)].usage != old.usage {
			return
		}
		shards := make([]Shard[E], max(len(dir.shards), 1<<next.halves[0].depth))
		copy(shards[copy(shards, dir.shards):], dir.shards)
		stride := uint32(1) << old.depth
		for i := h & (stride - 1); i < uint32(len(shards)); i += stride {
			shards[i] = *next.For(i)
		}
		if s.dir.CompareAndSwap(dir, &directory[E]{shards}) {
			return
		}
	}
}
