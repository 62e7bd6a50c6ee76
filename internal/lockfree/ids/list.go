package ids

import (
	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/typed"
)

// list is the first values in order of id, as an array that callers may be given
// (invariant 9). Inserts keep it up while the indexer is small, so that reading an id back
// is one load. Beyond that it grows only when somebody asks for all of it.
type list struct {
	values typed.Column
	// strings is the same array, if the values are strings. Indexing it is cheaper to inline.
	strings []string
	// length is how many of the values are filled in.
	length uint32
	locked uint32
	takers uint32 // for atom.GiveWay
}

// noList is every indexer's first list. It has no room, so it is never written.
var noList = new(list)

// List returns the values that have ids. They are not a copy, and never change.
func (c *core) List() typed.Column {
	n := c.length()
	for {
		if l := c.tryToList(n); l != nil {
			return l.values.First(int(n))
		}
		l := c.list.Load()
		free := func() bool { return atom.Load32(&l.locked) == 0 || c.list.Load() != l }
		if !atom.GiveWay(&l.takers, free) {
			return c.replaceList(l, n).values.First(int(n))
		}
	}
}

// tryToList returns a list of at least the first n values, or nil if that would mean
// waiting for the lock.
func (c *core) tryToList(n uint32) *list {
	l := c.list.Load()
	switch {
	case atom.Load32(&l.length) >= n:
		return l
	case l == noList:
		return c.replaceList(l, n)
	case !atom.CAS32(&l.locked, 0, 1):
		return nil
	case int(n) > l.values.Len():
		return c.replaceList(l, n) // l stays locked, so that nobody else copies it
	}
	c.fill(l, atom.Load32(&l.length), n, l)
	atom.Store32(&l.locked, 0)
	return l
}

// replaceList returns a new list of at least the first n values. It also installs that
// list, unless old has been replaced already.
func (c *core) replaceList(old *list, n uint32) *list {
	filled := atom.Load32(&old.length)
	n = max(n, filled)
	l := &list{values: typed.MakeColumn(c.kind.Type(), c.roomToList(n)), length: filled}
	if _, isText := c.kind.(*Text); isText {
		l.strings = typed.Slice[string](&l.values)
	}
	l.values.CopyFrom(old.values.First(int(filled)))
	c.fill(l, filled, n, old)
	c.list.CompareAndSwap(old, l)
	return l
}

// roomToList is the capacity of a new list of n values. It grows by a factor, so that
// copying costs a constant for each value.
func (c *core) roomToList(n uint32) int {
	if n <= c.maxListed {
		return int(min(2*floorPowerOfTwo(int64(n)), c.maxListed))
	}
	return int(n) + int(n)/2
}

// fill lengthens l from one length to another. Meanwhile it gives signs of progress to
// those who wait for the lock of awaited, which is l itself or the list that l will replace.
func (c *core) fill(l *list, from, to uint32, awaited *list) {
	const stepsPerSign = 1024
	for id := from; id < to; id++ {
		c.kind.copyTo(l.values.At(int(id)), c.log.at(id))
		if id%stepsPerSign == 0 && awaited != noList {
			atom.Progress(&awaited.takers)
		}
	}
	if from < to {
		atom.Store32(&l.length, to)
	}
}
