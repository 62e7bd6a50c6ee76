// Package table is the lock-free hash table under the map and both sides of the
// bimap. It holds pointers to records whose keys never change.
//
// A shard is an array of groups, each one cache line:
//
//	| 7 tags, seal | cell 0 | cell 1 | ... | cell 6 |
//
// Invariants:
//
//  1. A tag is claimed once, by CAS, and stays until the shard is rebuilt. A
//     key's cell is the first on its probe path that bears its tag. So racing
//     writers of one key meet at one cell, and there are no tombstones.
//  2. A cell holds nothing, one record, or an immutable list of the records that
//     share it. Every write is one CAS on one cell.
//  3. A rebuild seals the tags and freezes the cells, then copies the records to
//     a private shard. Nothing sealed or frozen changes again. A writer that
//     meets it rebuilds too; a reader reads through it.
//  4. A rebuild drops tags that were claimed but not yet used. So that this cannot
//     go on for ever, one starts only after a write, or else makes more room.
//  5. A user's Hasher runs before a write's CAS or after it, never between two
//     steps that must both happen.
//
// Rejected: a cell for each key, as in a Swiss table. Two writers of one new key
// could then claim two cells, which takes a lock or a second CAS to undo.
package table

import (
	"unsafe" // Records are opaque here; their keys are found by offset.

	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/fast"
	"github.com/tandem/tandem/internal/hashing"
	"github.com/tandem/tandem/internal/shards"
)

// Record points to a heap object at least 4 bytes in size and alignment, which
// leaves two bits of the pointer for marks.
type Record = unsafe.Pointer

// Table finds records by a key of type K.
type Table[K comparable] struct {
	shards   shards.Set[group]
	keyAt    uintptr
	Identity hashing.Identity[K]
}

type shard = shards.Shard[group]

var load = shards.Load{Fresh: 51 * cells, Limit: 80 * cells, Spare: 2}

// Init prepares t for records whose key lies at an offset.
func (t *Table[K]) Init(identity hashing.Identity[K], keyAt uintptr, capacity int) {
	t.Identity, t.keyAt = identity, keyAt
	t.shards.Init(load, capacity)
}

// Key returns a record's key.
func (t *Table[K]) Key(r Record) *K { return (*K)(unsafe.Add(r, t.keyAt)) }

// Three parts of a hash, which do not overlap, pick the tag, shard and group.
func shardBits(h uint64) uint32 { return uint32(h >> 8) }
func groupBits(h uint64) uint32 { return uint32(h >> 32) }

// Find returns the record with a key, or nil. It is wait-free.
//
//go:noinline
func (t *Table[K]) Find(key K) Record { return t.FindInline(key) }

// FindInline is Find for the few callers that are worth a copy of it. How many
// reads can overlap their cache misses depends on how few instructions each takes.
// So it repeats the usual case of Hash and Seek, and its body is a closure: the
// compiler inlines a much larger one if it is called only once.
func (t *Table[K]) FindInline(key K) Record {
	return func() Record {
		var h uint64
		var digest hashing.Digest
		medium := t.Identity.IsText() && hashing.IsMedium(hashing.Text(&key))
		switch {
		case medium:
			digest = hashing.Ends(hashing.Text(&key))
			h = t.Identity.Seed().Short(digest, len(hashing.Text(&key)))
		case t.Identity.IsInteger():
			h = t.Identity.Seed().Word(hashing.Integer(&key))
		default:
			h = t.Identity.Hash(key)
		}
		sh := t.shards.For(shardBits(h))
		g := sh.At(sh.Home(groupBits(h)))
		tags := g.loadTags()
		if m := tags.match(tagOf(h)); m != 0 {
			switch c := (content{atom.LoadPtr(g.cell(m))}); {
			case c.p == nil:
				return nil
			case c.marks() != 0:
			case medium:
				if stored := hashing.Text(t.Key(c.p)); len(stored) == len(hashing.Text(&key)) && hashing.Ends(stored) == digest {
					return c.p
				}
			case !t.Identity.IsCustom() && *t.Key(c.p) == key:
				return c.p
			}
		} else if !tags.full() {
			return nil
		}
		return t.Seek(h, key).Record
	}()
}

// Expect asks for h's group ahead of a write, which would otherwise wait for the
// line twice: once to read it, and once to own it.
func (t *Table[K]) Expect(h uint64) {
	if !atom.Exploring {
		fast.PrefetchWrite([]uintptr{t.Home(h)})
	}
}

// Home is the address of the group at which a search for h begins, as a hint.
func (t *Table[K]) Home(h uint64) uintptr {
	sh := t.shards.For(shardBits(h))
	return uintptr(unsafe.Pointer(sh.At(sh.Home(groupBits(h)))))
}

// Spot is a key's place in the table, as it was at one instant. A fifth field
// would keep it out of registers.
type Spot struct {
	// Record is the key's record, or nil.
	Record Record
	cell   *unsafe.Pointer // nil if no cell bears the key's tag
	seen   content
	// crowded is set if claiming the cell took its shard past the limit.
	crowded bool
}

// Seek finds the place of a key with hash h. It is wait-free.
func (t *Table[K]) Seek(h uint64, key K) Spot {
	sh := t.shards.For(shardBits(h))
	i := sh.Home(groupBits(h))
	for range sh.Len() {
		g := sh.At(i)
		tags := g.loadTags()
		if m := tags.match(tagOf(h)); m != 0 {
			s := Spot{cell: g.cell(m)}
			s.seen = content{atom.LoadPtr(s.cell)}
			if s.seen.isRecord() && !t.Identity.IsCustom() {
				if *t.Key(s.seen.p) == key {
					s.Record = s.seen.p
				}
			} else if s.seen.p != nil {
				s.Record = t.search(s.seen, key)
			}
			return s
		}
		if !tags.full() {
			break
		}
		i = sh.Next(i)
	}
	return Spot{}
}

func (t *Table[K]) search(c content, key K) Record {
	var one [1]Record
	for _, r := range c.records(&one) {
		if t.Identity.Equal(*t.Key(r), key) {
			return r
		}
	}
	return nil
}

// Swap puts r, which may be nil, in the place of s.Record, which may be too. It
// fails if the cell has changed since s was found, and the caller seeks again.
// If it succeeds in adding or removing a record, the caller should call Tidy.
func (t *Table[K]) Swap(h uint64, s *Spot, r Record) bool {
	if s.cell == nil && !t.claim(h, s) {
		return false
	}
	if s.seen.frozen() {
		t.rebuildHolder(h, s)
		return false
	}
	next := content{r}
	if s.seen.p != s.Record {
		next = s.seen.with(s.Record, r)
	}
	if !atom.CASPtr(s.cell, s.seen.p, next.p) {
		return false
	}
	s.Record, s.seen = r, next
	return true
}

// claim gives s a cell that bears h's tag, expected to be empty (invariant 1).
func (t *Table[K]) claim(h uint64, s *Spot) bool {
	sh := t.shards.For(shardBits(h))
	i := sh.Home(groupBits(h))
	for left := sh.Len(); left > 0; {
		g := sh.At(i)
		tags := g.loadTags()
		if tags.sealed() {
			break
		}
		m := tags.match(tagOf(h))
		if m == 0 && tags.full() {
			i, left = sh.Next(i), left-1
			continue
		}
		if m == 0 {
			m = tags.match(0)
			if !atom.CAS64(&g.tags, uint64(tags), uint64(tags.with(m, tagOf(h)))) {
				continue
			}
			s.crowded = sh.Take(i)
		}
		s.cell = g.cell(m)
		return true
	}
	t.rebuild(sh, h)
	return false
}
