package table

import (
	"math"
	"sync"
	"unsafe" // Tells whether a group lies in a shard, by address.

	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/fast"
)

// groupIn returns the group of s, or nil if that is not in sh.
func (s *Spot) groupIn(sh *shard) *group {
	if i := (uintptr(unsafe.Pointer(s.cell)) - uintptr(unsafe.Pointer(sh.At(0)))) / unsafe.Sizeof(group{}); i < uintptr(sh.Len()) {
		return sh.At(uint32(i))
	}
	return nil
}

// rebuildHolder rebuilds the shard that holds s, unless somebody has.
func (t *Table[K]) rebuildHolder(h uint64, s *Spot) {
	if sh := t.shards.For(shardBits(h)); s.groupIn(sh) != nil {
		t.rebuild(sh, h)
	}
}

type hashed struct {
	record Record
	hash   uint64
}

var scratch = sync.Pool{New: func() any { return new([]hashed) }}

// rebuild replaces old, the shard for h, with one or two of the right size
// (invariant 3). Each pass is a loop of its own, so that cache misses overlap.
func (t *Table[K]) rebuild(old *shard, h uint64) {
	if !t.shards.Begin(old, shardBits(h)) {
		return
	}
	buffer := scratch.Get().(*[]hashed)
	live := (*buffer)[:0]
	full := true
	for i := range old.Len() {
		if i%ahead == 0 {
			takeLines(old, i)
		}
		live = old.At(i).freeze(live)
		full = full && old.At(i).loadTags().full()
	}
	upper := 0
	for i := range live {
		if i%Block == 0 {
			t.warmKeys(live[i:min(i+Block, len(live))])
		}
		live[i].hash = t.Identity.Hash(*t.Key(live[i].record))
		upper += int(shardBits(live[i].hash) >> old.Depth() & 1)
	}
	keys := len(live)
	if full && keys < int(old.Len())*cells { // invariant 4
		keys = int(old.Len()) * cells
		upper += (keys - len(live)) / 2
	}
	next := t.shards.Successor(old, keys, upper)
	for _, e := range live {
		put(next.For(shardBits(e.hash)), e.hash, e.record)
	}
	t.shards.Replace(old, shardBits(h), &next)
	clear(live)
	*buffer = live
	scratch.Put(buffer)
}

// ahead is how many groups a rebuild or a scan asks for at a time.
const ahead = 16

func takeLines(sh *shard, from uint32) {
	var lines [ahead]uintptr
	for i := range lines {
		lines[i] = fast.Address(sh.At(from)) + uintptr(i)*unsafe.Sizeof(group{})
	}
	fast.PrefetchWrite(lines[:min(ahead, sh.Len()-from)])
}

func (t *Table[K]) warmKeys(live []hashed) {
	var records [Block]Record
	for i := range live {
		records[i] = live[i].record
	}
	t.warm(records[:len(live)])
}

// freeze stops all change to g, and appends its records to live.
func (g *group) freeze(live []hashed) []hashed {
	tags := g.loadTags()
	for !tags.sealed() && !atom.CAS64(&g.tags, uint64(tags), uint64(tags|seal)) {
		tags = g.loadTags()
	}
	var one [1]Record
	for i := range g.cells[:tags.claimed()] {
		c := content{atom.LoadPtr(&g.cells[i])}
		for !c.frozen() && !atom.CASPtr(&g.cells[i], c.p, c.freeze().p) {
			c = content{atom.LoadPtr(&g.cells[i])}
		}
		for _, r := range c.records(&one) {
			live = append(live, hashed{record: r})
		}
	}
	return live
}

// put adds a record to a private shard that has room for it.
func put(sh *shard, h uint64, r Record) {
	for i := sh.Home(groupBits(h)); ; i = sh.Next(i) {
		g := sh.At(i)
		tags := tags(g.tags)
		if m := tags.match(tagOf(h)); m != 0 {
			*g.cell(m) = content{*g.cell(m)}.withPrivate(r).p
			return
		}
		if m := tags.match(0); m != 0 {
			g.tags, *g.cell(m) = uint64(tags.with(m, tagOf(h))), r
			return
		}
	}
}

// withPrivate appends to an unshared list in place, so that keys with one hash
// are rebuilt in linear time.
func (c content) withPrivate(r Record) content {
	if c.marks() == 0 {
		return c.with(nil, r)
	}
	l := (*list)(unsafe.Add(c.p, -listMark))
	l.records = append(l.records, r)
	return c
}

// Tidy follows a Swap that succeeded, and resizes the shard if it is due.
func (t *Table[K]) Tidy(h uint64, s *Spot) {
	if s.crowded {
		t.rebuildHolder(h, s)
	} else if s.Record == nil {
		t.shrink(h, s)
	}
}

// samples is how many groups stand for a shard.
const samples = 16

// shrink rebuilds the shard for h if it is under a quarter as full as a fresh
// one, a gap wide enough that no pattern of writes makes it thrash.
//
// It samples instead of counting, which would give all deletes a line to share.
func (t *Table[K]) shrink(h uint64, s *Spot) {
	sh := t.shards.For(shardBits(h))
	// It is enough to look when a group empties, and in a large shard only now and then.
	if uint32(uint8(h))*min(sh.Len()/32, 16) > math.MaxUint8 {
		return
	}
	if g := s.groupIn(sh); g == nil || g.occupied() > 0 || sh.Len() <= 4*t.shards.Smallest(sh) {
		return
	}
	n := min(sh.Len(), samples)
	allowed := int(uint64(n) * load.Fresh / 400)
	for i := range n {
		if allowed -= sh.At(sh.Home(groupBits(h) + i*(^uint32(0)/n))).occupied(); allowed < 0 {
			return
		}
	}
	t.rebuild(sh, h)
}

func (g *group) occupied() (n int) {
	for i := range g.cells {
		if atom.LoadPtr(&g.cells[i]) != nil {
			n++
		}
	}
	return n
}
