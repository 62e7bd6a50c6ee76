package table

import (
	"slices"
	"unsafe" // A pointer carries marks in its low bits, and stays inside its object.

	"github.com/tandem/tandem/internal/base/atom"
)

const (
	frozenMark = 1
	heldMark   = 2
	boxedMark  = 4
	// ghostMark is on a ghost: a record that readers treat as absent. It is in the table
	// only to say which key a turn belongs to; see turns.go.
	ghostMark = heldMark | boxedMark
	allMarks  = frozenMark | ghostMark
)

// marked is an object's address plus some marks.
type marked struct{ p unsafe.Pointer }

func mark(p unsafe.Pointer, marks int) marked { return marked{unsafe.Add(p, marks)} }

func (m marked) marks() int             { return int(uintptr(m.p) & allMarks) }
func (m marked) object() unsafe.Pointer { return unsafe.Add(m.p, -m.marks()) }

// entry is all that the table knows about one key. By its mark, it is:
//
//	none   the key's record, or nil
//	held   the key's record, while a Compute has the key's turn
//	ghost  a record that is not in the table, while a Compute has its key's turn
//	boxed  a *queue, which holds a held record or a ghost
type entry struct{ marked }

func (e entry) hasTurn() bool { return e.marks() != 0 }

func (e entry) queue() *queue {
	if e.marks() != boxedMark {
		return nil
	}
	return (*queue)(e.object())
}

func (e entry) unboxed() entry {
	if q := e.queue(); q != nil {
		return q.entry
	}
	return e
}

// keyed returns a record that has the entry's key.
func (e entry) keyed() Record { return e.unboxed().object() }

// record returns the key's record, or nil.
func (e entry) record() Record {
	p := e.p
	if uintptr(p)&allMarks == boxedMark {
		p = (*queue)(unsafe.Add(p, -boxedMark)).entry.p
	}
	if uintptr(p)&allMarks == ghostMark {
		return nil
	}
	return unsafe.Add(p, -int(uintptr(p)&heldMark))
}

// with returns the entry with the same turn and another record, which may be nil.
func (e entry) with(r Record) entry {
	switch q := e.queue(); {
	case !e.hasTurn():
		return entry{marked{r}}
	case q != nil:
		return queue{q.entry.with(r), q.line, q.members}.box()
	case r == nil:
		return entry{mark(e.object(), ghostMark)}
	}
	return entry{mark(r, heldMark)}
}

// content is what a cell holds (invariant 2): nil, one entry, or a *list. Here the boxed
// mark means a list, so a boxed entry is always kept in one, even when it is alone. A
// rebuild adds the frozen mark.
type content struct{ marked }

// list keeps its usual two entries in the same allocation.
type list struct {
	_       atom.Align64
	entries []entry
	room    [2]entry
}

// nothing stands for an empty cell once it is frozen, as nil cannot be marked.
var nothing = content{mark(unsafe.Pointer(new(list)), boxedMark)}

func (c content) frozen() bool { return uintptr(c.p)&frozenMark != 0 }
func (c content) isList() bool { return uintptr(c.p)&ghostMark == boxedMark }

func (c content) freeze() content {
	if c.p == nil {
		c = nothing
	}
	return content{mark(c.p, frozenMark)}
}

// thawed undoes freeze.
func (c content) thawed() content {
	if c.frozen() {
		c.p = unsafe.Add(c.p, -frozenMark)
	}
	if c == nothing {
		return content{}
	}
	return c
}

// entries lists the content. A single entry is returned in the caller's array, one, which
// saves an allocation.
func (c content) entries(one *[1]entry) []entry {
	switch {
	case c.p == nil:
		return nil
	case c.isList():
		return (*list)(c.object()).entries
	}
	one[0] = entry{mark(c.object(), c.marks()&^frozenMark)}
	return one[:]
}

// with returns the content less old, plus e. Either may be nil.
func (c content) with(old, e entry) content {
	var one [1]entry
	var few [4]entry
	entries := few[:0]
	for _, other := range c.entries(&one) {
		if other != old {
			entries = append(entries, other)
		}
	}
	if e.p != nil {
		entries = append(entries, e)
	}
	switch {
	case len(entries) == 0:
		return content{}
	case len(entries) == 1 && entries[0].queue() == nil:
		return content(entries[0])
	}
	l := new(list)
	l.entries = append(slices.Grow(l.room[:0], len(entries)), entries...)
	return content{mark(unsafe.Pointer(l), boxedMark)}
}

// withPrivate appends to an unshared list in place, so that keys with one hash
// are rebuilt in linear time.
func (c content) withPrivate(e entry) content {
	if !c.isList() {
		return c.with(entry{}, e)
	}
	l := (*list)(c.object())
	if l.entries = append(l.entries, e); len(l.entries) > len(l.room) {
		l.room = [2]entry{} // or it would keep records alive
	}
	return c
}
