package store

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/base/hashing"
)

// cache holds bindings, in both directions, within a budget of bytes. Hits take
// no lock; additions run one at a time.
//
//  1. A string's place is its id in an interner. The string goes in first, then
//     its entry, then its slot. A reader that finds no entry has a miss.
//  2. A full table is replaced by a larger copy over the same interner, so the
//     old one stays true as far as it goes.
//  3. Nothing is removed. When the budget is spent, a new interner and table get
//     the entries that have had a hit since the last time, up to half the budget.
type cache struct {
	table atomic.Pointer[table]
	used  atomic.Int64 // a copy of the filler's, for Stats

	mu     sync.Mutex
	budget int64
	filler *filler
}

type table struct {
	strings *intern.DupIndexer
	entries []atomic.Uint64 // by place: the id plus one, and hitBit
	slots   []atomic.Uint32 // by id: the place plus one, and directBit; at most half full
}

const (
	hitBit = 1 << 63
	// directBit marks a slot whose index is its id, and whose entry has had a hit.
	// Not reading that entry again saves a cache miss.
	directBit = 1 << 31
	// maxBudget keeps places below directBit.
	maxBudget = 64 << 30
	// entryOverhead is the interner's cost for a string, and that of a half-full table.
	entryOverhead = 64
	// block is how many strings go to the interner together.
	block = 64
)

func newTable(strings *intern.DupIndexer, size int) *table {
	return &table{strings, make([]atomic.Uint64, size), make([]atomic.Uint32, 2*size)}
}

func (c *cache) init(budget int64) {
	c.budget, c.filler = min(budget, maxBudget), newFiller(budget)
	c.publish()
}

func (c *cache) publish() {
	c.table.Store(c.filler.table)
	c.used.Store(c.filler.used)
}

// disable empties the cache for good.
func (c *cache) disable() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.init(0)
}

// hit returns the id at a place, or None. Only the first hit writes.
func (t *table) hit(place uint32) uint64 {
	if uint(place) >= uint(len(t.entries)) {
		return None
	}
	e := t.entries[place].Load()
	if e < hitBit && e != 0 {
		t.entries[place].Store(e | hitBit)
	}
	return idOf(e)
}

// idOf gives None for an empty entry.
func idOf(entry uint64) uint64 { return entry&^hitBit - 1 }

// Ids are nearly dense, so the low bits alone seldom collide, and neighbours
// share a cache line. A hashed stride keeps two runs of ids from piling up.
func (t *table) slot(id, try uint64) *atomic.Uint32 {
	stride := id*0x9e3779b97f4a7c15>>32 | 1
	return &t.slots[(id+try*stride)&uint64(len(t.slots)-1)]
}

func (t *table) set(place int, entry uint64) {
	t.entries[place].Store(entry)
	id, try := idOf(entry), uint64(0)
	for t.slot(id, try).Load() != 0 {
		try++
	}
	t.slot(id, try).Store(uint32(place) + 1)
}

// id returns the id of s, or None.
func (c *cache) id(s string) uint64 {
	t := c.table.Load()
	place, _ := t.strings.Lookup(s)
	return t.hit(place)
}

func (c *cache) text(id uint64) (string, bool) {
	t := c.table.Load()
	if id < uint64(len(t.slots)) {
		if slot := t.slots[id].Load(); slot >= directBit {
			return t.strings.Value(slot - directBit - 1)
		}
	}
	for try := uint64(0); ; try++ {
		slot := t.slot(id, try).Load() &^ directBit
		if slot == 0 {
			return "", false
		}
		if t.hit(slot-1) == id {
			if try == 0 && id < uint64(len(t.slots)) {
				t.slots[id].Store(slot | directBit)
			}
			return t.strings.Value(slot - 1)
		}
	}
}

// appendIDs appends the id of each string, or None, and reports whether all hit.
func (c *cache) appendIDs(dst []uint64, ss []string) (out []uint64, all bool) {
	var places [block]uint32
	out, all = slices.Grow(dst, len(ss))[:len(dst)+len(ss)], true
	for ids := out[len(dst):]; len(ids) > 0; {
		t, n := c.table.Load(), min(len(ids), block)
		for i, place := range t.strings.LookupBatch(places[:0], ss[:n]) {
			if ids[i] = t.hit(place); ids[i] == None {
				all = false
			}
		}
		ids, ss = ids[n:], ss[n:]
	}
	return out, all
}

func (c *cache) appendIDsOfBytes(dst []uint64, bs [][]byte) (out []uint64, all bool) {
	var views [block]string
	out, all = slices.Grow(dst, len(bs)), true
	for chunk := range slices.Chunk(bs, block) {
		for i, b := range chunk {
			views[i] = hashing.View(b)
		}
		var hit bool
		out, hit = c.appendIDs(out, views[:len(chunk)])
		all = all && hit
	}
	return out, all
}

// add remembers each string whose id is not None.
func (c *cache) add(ids []uint64, ss []string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for i, s := range ss {
		// A string larger than this would bring on a sweep almost by itself.
		if ids[i] >= hitBit-1 || cost(s) > c.budget/4 {
			continue
		}
		if c.filler.used+cost(s) > c.budget {
			c.sweep()
		}
		c.filler.put(ids[i], s)
	}
	c.filler.flush()
	c.publish()
}

// sweep is invariant 3. It goes from new to old, and readers use the old table meanwhile.
func (c *cache) sweep() {
	old, f := c.filler, newFiller(c.budget)
	old.flush()
	for place := old.count - 1; place >= 0 && f.used < c.budget/2; place-- {
		if e := old.table.entries[place].Load(); e >= hitBit {
			s, _ := old.table.strings.Value(uint32(place))
			f.put(idOf(e), s)
		}
	}
	c.filler = f
}

func cost(s string) int64 { return int64(len(s)) + entryOverhead }

// filler is the writer's side of a table. It adds strings a block at a time.
type filler struct {
	table *table
	count int
	used  int64 // includes what is pending

	ids     []uint64
	pending []string
}

// newFiller gives its interner the budget as a limit. The strings never reach that, but it
// keeps the interner's own caches to a small part of a small budget.
func newFiller(budget int64) *filler {
	return &filler{table: newTable(intern.New(intern.WithMaxBytes(budget)), block)}
}

func (f *filler) put(id uint64, s string) {
	f.ids, f.pending, f.used = append(f.ids, id), append(f.pending, s), f.used+cost(s)
	if len(f.pending) == block {
		f.flush()
	}
}

func (f *filler) flush() {
	if old := f.table; f.count+len(f.pending) > len(old.entries) {
		f.table = newTable(old.strings, 2*len(old.entries))
		for place := range f.count {
			f.table.set(place, old.entries[place].Load())
		}
	}
	var room [block]uint32
	places, _ := f.table.strings.InsertBatch(room[:0], f.pending) // what a full interner refuses is not cached
	for i, place := range places {
		if int(place) == f.count {
			f.table.set(f.count, f.ids[i]+1)
			f.count++
		} else { // it was there already
			f.used -= cost(f.pending[i])
		}
	}
	clear(f.pending)
	f.ids, f.pending = f.ids[:0], f.pending[:0]
}
