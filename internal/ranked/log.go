package ranked

import (
	"iter"
	"slices"
	"sort"
)

const chunkLen = 16

// Log is an immutable list in order of serial, which grows only at its end. It
// appends for a fraction of a Tree's cost, by filling a chunk before the tree
// hears of it. The zero value is empty.
type Log[E Numbered] struct {
	chunks Tree[[]E] // none is empty
	tail   []E
	n      int
}

// Len returns the number of items.
func (l Log[E]) Len() int { return l.n }

// Append returns l with item, whose serial must be the highest, at its end.
func (l Log[E]) Append(item E) Log[E] {
	if len(l.tail) == chunkLen {
		l.chunks, l.tail = l.chunks.Insert(l.chunks.Len(), l.tail), nil
	}
	tail := make([]E, len(l.tail)+1)
	tail[copy(tail, l.tail)] = item
	return Log[E]{l.chunks, tail, l.n + 1}
}

// Replace returns l with item in place of the one that has its serial.
func (l Log[E]) Replace(item E) Log[E] { return l.splice(item.Serial(), item) }

// Delete returns l without one of its items.
func (l Log[E]) Delete(item E) Log[E] { return l.splice(item.Serial()) }

func (l Log[E]) splice(serial uint64, with ...E) Log[E] {
	spliced := func(chunk []E) []E {
		i := sort.Search(len(chunk), func(i int) bool { return chunk[i].Serial() >= serial })
		return slices.Concat(chunk[:i], with, chunk[i+1:])
	}
	l.n += len(with) - 1
	at := l.chunks.Search(func(chunk []E) bool { return chunk[len(chunk)-1].Serial() >= serial })
	if at == l.chunks.Len() {
		l.tail = spliced(l.tail)
	} else if chunk := spliced(l.chunks.At(at)); len(chunk) > 0 {
		l.chunks = l.chunks.Set(at, chunk)
	} else {
		l.chunks = l.chunks.Delete(at)
	}
	return l
}

// All yields every item in order.
func (l Log[E]) All() iter.Seq[E] {
	return func(yield func(E) bool) {
		each := func(chunk []E) bool {
			return !slices.ContainsFunc(chunk, func(item E) bool { return !yield(item) })
		}
		if l.chunks.root.forward(0, l.chunks.Len(), each) {
			each(l.tail)
		}
	}
}
