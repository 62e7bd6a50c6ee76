package indexed

import (
	"slices"

	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/persistent/ranked"
	"github.com/tandem/tandem/internal/persistent/trie"
)

// A slot's tag says what it points to.
const (
	single    = iota // the only entry of a key
	group            // a tree of a key's entries, two or more, by serial
	colliding        // a slice, never written, of the slots of different keys with one hash
)

func tagged(hash uint64, tag uint64, p Ref) trie.Slot {
	return trie.Slot{Word: hash&^trie.TagMask | tag, Ptr: p}
}

// keysIn returns the slot of each key under s, in room if it can.
func keysIn(s trie.Slot, room *[1]trie.Slot) []trie.Slot {
	switch {
	case s.Ptr == nil:
		return nil
	case s.Word&trie.TagMask == colliding:
		return *(*[]trie.Slot)(s.Ptr)
	}
	room[0] = s
	return room[:]
}

// oldest returns the first entry of a key's slot.
func oldest(s trie.Slot) Ref {
	if s.Word&trie.TagMask == group {
		return ranked.TreeAt(s.Ptr).First().Ptr
	}
	return s.Ptr
}

// slotOf returns key's slot and its place among those of its hash, or -1.
func (c *column) slotOf(t trie.Trie, hash uint64, key Ref) (trie.Slot, int) {
	var room [1]trie.Slot
	for i, s := range keysIn(t.Get(hash), &room) {
		if c.identity.Equal(c.key(oldest(s)), key) {
			return s, i
		}
	}
	return trie.Slot{}, -1
}

// findHashed returns the oldest row that has key, or nil.
func (c *column) findHashed(t trie.Trie, hash uint64, key Ref) Row {
	if s, i := c.slotOf(t, hash, key); i >= 0 {
		return c.row(oldest(s))
	}
	return nil
}

// Group returns the rows that have key in a hashed index, oldest first.
func (v *Version) Group(x *Index, key Ref) Span {
	c, r := v.column(x)
	s, _ := c.slotOf(r.hashed, x.identity.Hash(key), key)
	return c.spanOf(s)
}

// Group is [Version.Group] for any version, and keeps key.
func (x *Index) Group(key Ref) func(*Version) Span {
	return func(v *Version) Span { return v.Group(x, key) }
}

func (c *column) spanOf(s trie.Slot) Span {
	switch {
	case s.Ptr == nil:
		return Span{}
	case s.Word&trie.TagMask == single:
		return Span{only: c.row(s.Ptr), hi: 1}
	}
	tree := ranked.TreeAt(s.Ptr)
	return Span{tree: tree, indirect: c.entry != nil, hi: tree.Len()}
}

// KeyCount returns the number of distinct keys in a hashed index.
func (v *Version) KeyCount(x *Index) int {
	_, r := v.column(x)
	return r.keys
}

// Keys yields each key of a hashed index, as its oldest row spells it.
func (v *Version) Keys(x *Index, yield func(key Ref) bool) {
	c, r := v.column(x)
	eachKey(r.hashed, trie.Trie{}, func(s trie.Slot) bool { return yield(c.key(oldest(s))) })
}

// eachKey yields the slot of each key in t, but for parts that t shares with other.
func eachKey(t, other trie.Trie, yield func(trie.Slot) bool) {
	t.Unshared(other, func(s trie.Slot) bool {
		var room [1]trie.Slot
		for _, s := range keysIn(s, &room) {
			if !yield(s) {
				return false
			}
		}
		return true
	})
}

// setKey puts s in place i among keys, which may be their end. A nil s.Ptr removes one.
func (r *root) setKey(e ranked.Edit, keys []trie.Slot, i int, s trie.Slot) {
	if i == len(keys) {
		r.keys++
	} else if s.Ptr == nil {
		r.keys--
	}
	if i > 0 || len(keys) > 1 {
		all := append([]trie.Slot(nil), keys[:i]...)
		if s.Ptr != nil {
			all = append(all, s)
		}
		if all = append(all, keys[min(i+1, len(keys)):]...); len(all) == 1 {
			s = all[0]
		} else {
			s = tagged(s.Word, colliding, typed.To(&all))
		}
	}
	r.hashed.Set(e, s)
}

// file adds an entry to the key in a place among those of its hash, or as a new key if
// that is -1. The caller will remove the rows in leaving next.
func (c *column) file(e ranked.Edit, r *root, hash uint64, place int, entry Ref, leaving []Row) {
	var room [1]trie.Slot
	keys, s := keysIn(r.hashed.Get(hash), &room), tagged(hash, single, entry)
	if place < 0 {
		place = len(keys)
		// Taking over the slot of a row that leaves saves a second change to the trie.
		if c.Unique && place == 1 && len(leaving) <= 2 && slices.Contains(leaving, c.row(keys[0].Ptr)) {
			place = 0
		}
		r.setKey(e, keys, place, s)
		return
	}
	var tree ranked.Tree
	if old := keys[place]; old.Word&trie.TagMask == group {
		tree = ranked.TreeAt(old.Ptr)
	} else {
		tree.Insert(e, 0, ranked.Item{Word: c.serial(old.Ptr), Ptr: old.Ptr})
	}
	_, pos := tree.Search(c.serial(entry), nil)
	tree.Insert(e, pos, ranked.Item{Word: c.serial(entry), Ptr: entry})
	r.setKey(e, keys, place, tagged(hash, group, tree.Ref()))
}

// unfile removes an entry, if it is there.
func (c *column) unfile(e ranked.Edit, r *root, entry Ref) {
	var room [1]trie.Slot
	hash, serial := c.hash(entry), c.serial(entry)
	keys := keysIn(r.hashed.Get(hash), &room)
	for i, s := range keys {
		if s.Ptr == entry {
			r.setKey(e, keys, i, tagged(hash, single, nil))
			return
		}
		if s.Word&trie.TagMask != group {
			continue
		}
		// A modified row is there twice for a moment, under one serial.
		tree := ranked.TreeAt(s.Ptr)
		for _, pos := tree.Search(serial, nil); pos < tree.Len() && tree.At(pos).Word == serial; pos++ {
			if tree.At(pos).Ptr != entry {
				continue
			}
			if tree.Len() == 2 {
				s = tagged(hash, single, tree.At(1-pos).Ptr)
			} else {
				tree.Delete(e, pos)
				s.Ptr = tree.Ref()
			}
			r.setKey(e, keys, i, s)
			return
		}
	}
}
