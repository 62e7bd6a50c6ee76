package ids

import (
	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/fast"
	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
)

// Hints ask for cache lines ahead of their use, and change no result. They are left
// out when tests explore every interleaving (atom.Exploring), since their loads would
// only multiply the schedules.

// touchSlots warms the cache by a tight loop of loads, since not every platform has a prefetch.
func (t *Text) touchSlots(hashes []uint32) {
	if !atom.Exploring {
		for _, h := range hashes {
			sh := t.index.For(h)
			atom.Load64(slotAt(sh, sh.Home(h)))
		}
	}
}

// touchRecords is touchSlots for records.
func (t *Text) touchRecords(refs []ref) {
	if !atom.Exploring {
		for _, r := range refs {
			stampOf(t.record(r))
		}
	}
}

// prefetchForInsert asks at once for the two lines that an insert will CAS, if another
// core may have them.
func (c *core) prefetchForInsert(h uint32) {
	if !atom.Exploring && c.arena.cursors.Contended() {
		fast.PrefetchWrite([]uintptr{c.index.home(h), c.log.end()})
	}
}

// prefetchForInserts does the same for each string of a block that was missed.
func (t *Text) prefetchForInserts(b *block, missed bitset) {
	if atom.Exploring {
		return
	}
	var lines [Block + 2]uintptr
	lines[0] = t.log.end()
	lines[1] = lines[0] + 64
	n := 2
	for ; missed != 0; missed &= missed - 1 {
		lines[n] = t.index.home(b.hashes[lowest(missed)])
		n++
	}
	fast.PrefetchWrite(lines[:n])
}

// isSample picks one in knobs.HotOdds of all strings, by hash and address. A random number
// would slow a call that waits for memory by a fifth, since fewer calls would overlap. The
// price is that a few constant strings may never be picked, and then go by the index.
func (t *Text) isSample(s string, h uint32) bool {
	return atom.Exploring || (h^uint32(hashing.TextAddress(typed.To(&s))))&(1<<(t.oddsBits&31)-1) == 0
}
