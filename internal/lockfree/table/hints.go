package table

import (
	"unsafe"

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/fast"
)

// Hints ask for cache lines ahead of their use, and change no result. They are left
// out when tests explore every interleaving (atom.Exploring), since their loads would
// only multiply the schedules.

// Home is the address of h's first group, as a hint.
func (t *Table) Home(h uint64) uintptr { return uintptr(unsafe.Pointer(t.home(h))) }

// Expect asks for h's group ahead of a write, which would otherwise wait for the
// line twice: once to read it, and once to own it.
func (t *Table) Expect(h uint64) {
	if !atom.Exploring {
		expectWrite(t.home(h))
	}
}

func expectWrite(g *group) {
	if !atom.Exploring {
		fast.PrefetchWrite([]uintptr{uintptr(unsafe.Pointer(g))})
	}
}

// expectScan prefetches records for a scan that has passed n groups and is at group i. It
// does nothing for the first two groups, since many loops stop at once.
func expectScan(sh *shard, i, n, stride uint32) {
	if n%ahead == 2 && !atom.Exploring {
		warmScan(sh, i, min(ahead, sh.Len()-n), stride)
	}
}

// warmScan fetches the records of the scan's next n groups, and the groups after those.
func warmScan(sh *shard, i, n, stride uint32) {
	var lines [ahead * (cells + 1)]uintptr
	used := 0
	for range n {
		g := groupAt(sh, i)
		for j := range g.cells[:g.loadTags().claimed()] {
			lines[used] = uintptr(atom.LoadPtr(&g.cells[j]))
			used++
		}
		i = advance(sh, i, stride)
	}
	for range n {
		lines[used] = fast.Address(groupAt(sh, i))
		used++
		i = advance(sh, i, stride)
	}
	fast.Prefetch(lines[:used])
}
