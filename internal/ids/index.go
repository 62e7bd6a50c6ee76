package ids

import (
	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/shards"
)

// A slot is 32 bits of a hash and a ref, so a rebuild reads no record.
type slot uint64

const (
	empty  slot = 0
	sealed slot = 1 << 32
)

// narrow is the part of a hash that a slot keeps.
func narrow(h uint64) uint32 { return uint32(h >> 32) }

func slotOf(h uint32, r ref) slot { return slot(h)<<32 | slot(r) }

func (s slot) hash() uint32 { return uint32(s >> 32) }
func (s slot) ref() ref     { return ref(s) }

// index is shards of slots, probed linearly.
type index struct{ shards.Set[uint64] }

type shard = shards.Shard[uint64]

var indexLoad = shards.Load{Fresh: 44, Limit: 76, Spare: 8}

// firstMatch returns the first record with hash h, or 0.
func (x *index) firstMatch(h uint32) ref {
	sh := x.For(h)
	i := sh.Home(h)
	for range sh.Len() {
		s := slot(atom.Load64(sh.At(i)))
		if s.ref() == 0 || s.hash() == h {
			return s.ref()
		}
		i = sh.Next(i)
	}
	return 0
}

// place returns the record with hash h that is the value, first adding write's
// if there is none (invariant 1). It calls write at most once, and returns 0 if
// write does.
func (x *index) place(h uint32, is func(ref) bool, write func() ref) ref {
	var mine ref
	for {
		sh := x.For(h)
		i := sh.Home(h)
		for left := sh.Len(); left > 0; {
			s := slot(atom.Load64(sh.At(i)))
			if s == sealed {
				break
			}
			if s != empty {
				if s.hash() == h && is(s.ref()) {
					return s.ref()
				}
				i, left = sh.Next(i), left-1
				continue
			}
			if mine == 0 {
				if mine = write(); mine == 0 {
					return 0
				}
			}
			if atom.CAS64(sh.At(i), uint64(empty), uint64(slotOf(h, mine))) {
				if sh.Take(i) {
					x.rebuild(sh, h)
				}
				return mine
			}
		}
		x.rebuild(sh, h)
	}
}

// rebuild replaces old, the shard for h, with a larger one or with two.
func (x *index) rebuild(old *shard, h uint32) {
	if !x.Begin(old, h) {
		return
	}
	var keys, upper int
	for i := range old.Len() {
		s := slot(atom.Load64(old.At(i)))
		if s == empty && !atom.CAS64(old.At(i), uint64(empty), uint64(sealed)) {
			s = slot(atom.Load64(old.At(i)))
		}
		if s.ref() != 0 {
			keys++
			upper += int(s.hash() >> old.Depth() & 1)
		}
	}
	next := x.Successor(old, keys, upper)
	for i := range old.Len() {
		s := slot(atom.Load64(old.At(i)))
		if s == sealed {
			continue
		}
		sh := next.For(s.hash())
		j := sh.Home(s.hash())
		for slot(*sh.At(j)) != empty {
			j = sh.Next(j)
		}
		*sh.At(j) = uint64(s)
	}
	x.Replace(old, h, &next)
}
