package shards

import "github.com/tandem/tandem/internal/base/atom"

// volunteer reports whether the caller is the first to offer to rebuild s.
func (s *Shard) volunteer() bool {
	return atom.Load32(&s.usage.rebuilding) == 0 && atom.CAS32(&s.usage.rebuilding, 0, 1)
}

// Begin reports whether the caller should rebuild old, the shard for h. The
// first to ask gets a head start, so that a crowd does not make a copy each.
func (s *Set) Begin(old *Shard, h uint32) bool {
	return old.volunteer() || !atom.GiveWay(&old.usage.rebuilding, func() bool { return s.For(h).usage != old.usage })
}

// stepsPerSign makes a sign of progress cost under a nanosecond a step.
const stepsPerSign = 256

// Copying is called at each step of a rebuild's loops. Those who gave way then wait
// for as long as the copy moves, however slow the machine or the Hasher.
func (s *Shard) Copying(step int) {
	if step%stepsPerSign == stepsPerSign-1 {
		atom.Progress(&s.usage.rebuilding)
	}
}

// Due is Begin for a shard that is crowded but still takes writes. Only the first
// to ask rebuilds it, unless it has gone well past its limit.
func (s *Set) Due(old *Shard, h uint32) bool {
	return old.volunteer() || atom.Load32(&old.usage.used) > old.usage.limit+old.usage.limit/8 && s.Begin(old, h)
}

// Successor is the one or two private shards that will replace another.
type Successor struct {
	halves [2]Shard
	depth  uint8
}

// For returns the shard that is to hold the low bits of h.
func (n *Successor) For(h uint32) *Shard { return &n.halves[h>>(n.depth&31)&1] }

// Successor makes empty shards for old's keys, of which upper have a 1 in the
// first bit beyond old's depth.
func (s *Set) Successor(old *Shard, keys, upper int) Successor {
	// A split that leaves one half empty would deepen the directory for nothing.
	if 0 < upper && upper < keys && s.tooLarge(keys, old.depth) {
		return Successor{[2]Shard{s.newShard(keys-upper, old.depth+1), s.newShard(upper, old.depth+1)}, old.depth}
	}
	whole := s.newShard(keys, old.depth)
	return Successor{[2]Shard{whole, whole}, old.depth}
}

// Replace puts next in the place of old, the shard for h, unless another
// goroutine has replaced it.
func (s *Set) Replace(old *Shard, h uint32, next *Successor) {
	for {
		dir := s.dir.Load()
		if dir.shards[h&uint32(len(dir.shards)-1)].usage != old.usage {
			return
		}
		replaced := newDirectory(max(len(dir.shards), 1<<next.halves[0].depth))
		shards := replaced.shards
		copy(shards[copy(shards, dir.shards):], dir.shards)
		stride := uint32(1) << old.depth
		for i := h & (stride - 1); i < uint32(len(shards)); i += stride {
			shards[i] = *next.For(i)
		}
		if s.dir.CompareAndSwap(dir, replaced) {
			return
		}
	}
}
