package ranked

import (
	"slices"

	"github.com/tandem/tandem/internal/base/typed"
)

// chunk is pointers in order of serial, and then nils. Every copy of a Log copies one.
type chunk [16]typed.Ref

func (c *chunk) used() []typed.Ref {
	if n := slices.Index(c[:], nil); n >= 0 {
		return c[:n]
	}
	return c[:]
}

// Log is a list of pointers in order of serial, which grows only at its end. It takes
// half the memory of a Tree, and appends for a fraction of the cost, by filling a chunk
// before the tree hears of it. The zero value is empty.
type Log struct {
	// chunks are never empty, and never written. Each has for its word a serial that
	// is at least its own last one, and below all later ones.
	chunks Tree
	tail   chunk
	n      int
}

// Len returns the number of pointers.
func (l *Log) Len() int { return l.n }

// Append adds p, whose serial must be the highest.
func (l *Log) Append(e Edit, serial uint64, p typed.Ref) {
	used := len(l.tail.used())
	l.tail[used] = p
	l.n++
	if used+1 == len(l.tail) {
		full := l.tail
		l.chunks.Insert(e, l.chunks.Len(), Item{Word: serial, Ptr: typed.Ref(&full)})
		l.tail = chunk{}
	}
}

// Replace puts p in place of old, which has the same serial. A nil p only removes old.
func (l *Log) Replace(e Edit, serial uint64, old, p typed.Ref) {
	item, pos := l.chunks.Search(serial, nil)
	c := &l.tail
	if item.Ptr != nil {
		c = new(chunk)
		*c = *(*chunk)(item.Ptr)
	}
	i := slices.Index(c[:], old)
	c[i] = p
	if p == nil {
		c[i+copy(c[i:], c[i+1:])] = nil
		l.n--
	}
	if item.Ptr == nil {
		return
	}
	// A chunk takes in the next if both fit, so that memory follows the pointers left.
	if used := len(c.used()); used < len(c)/2 && pos+1 < l.chunks.Len() {
		if next := l.chunks.At(pos + 1); used+len((*chunk)(next.Ptr).used()) <= len(c) {
			copy(c[used:], (*chunk)(next.Ptr)[:])
			item.Word = next.Word
			l.chunks.Delete(e, pos+1)
		}
	}
	if c[0] == nil {
		l.chunks.Delete(e, pos)
	} else {
		l.chunks.Set(e, pos, Item{Word: item.Word, Ptr: typed.Ref(c)})
	}
}

// Chunk returns the ith run of pointers, which the caller must not change. After the
// last come empty ones.
func (l *Log) Chunk(i int) []typed.Ref {
	switch full := l.chunks.Len(); {
	case i < full:
		return (*chunk)(l.chunks.At(i).Ptr).used()
	case i == full:
		return l.tail.used()
	}
	return nil
}
