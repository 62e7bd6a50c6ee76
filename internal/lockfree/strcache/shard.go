package strcache

import (
	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/hashing"
)

// fill is how many entries a set is meant to hold when the share is used up. At
// more, a common string too often finds both its sets full.
const fill = 5

type shard struct {
	_ atom.Align64
	// misses and evictions are for Stats.
	misses, evictions uint64
	table             *atom.Pointer[table]
	share             int
	// room and held are copies of free() and count, which may be read without the claim.
	room, held uint32
	claim      uint32
	// The rest belongs to the holder of the claim.
	count, entryBytes, tableBytes int
	hand                          int      // the cell that the eviction clock last looked at
	_                             [40]byte // keeps the next shard off these cache lines
}

func (s *shard) tryClaim() bool { return atom.Load32(&s.claim) == 0 && atom.CAS32(&s.claim, 0, 1) }

// release publishes the holder's counts, and gives up the claim.
func (s *shard) release() {
	atom.Store32(&s.room, uint32(max(s.free(), 0)))
	atom.Store32(&s.held, uint32(s.count))
	atom.Store32(&s.claim, 0)
}

func (s *shard) free() int { return s.share - s.entryBytes - s.tableBytes }

// offer returns an entry for a text that t lacked, and keeps it if it should.
func (s *shard) offer(seed *hashing.Seed, t *table, h uint64, text string) *entry {
	e := newEntry(text) // before the claim, since an allocation may have to help the collector
	atom.Add64(&s.misses, 1)
	again := false
	if t != nil && (e.size() > int(atom.Load32(&s.room)) || !t.hasCell(h)) {
		// A flood on a full shard ends here, having written only to the filter.
		if again = t.sighted(h); !again && e.size() > int(atom.Load32(&s.room)) {
			return e
		}
	}
	if !s.tryClaim() {
		return e
	}
	e = s.admit(seed, h, e, again)
	s.release()
	return e
}

// admit keeps e if there is room. again says that the filter has seen the string lately,
// in which case admit may evict others to make room. It returns e, or an equal entry that
// got there first.
func (s *shard) admit(seed *hashing.Seed, h uint64, e *entry, again bool) *entry {
	size := e.size()
	t := s.table.Load()
	if t == nil {
		if tableSize(1)+size > s.share {
			return e
		}
		t = s.resize(seed, nil, 1)
	} else if kept := t.find(h, e.text()); kept != nil {
		return kept
	}
	if sets := s.wanted(t, h, size); sets != len(t.sets) && s.makeRoom(t, tableSize(sets)+size, again) {
		t = s.resize(seed, t, sets)
	}
	if !t.hasCell(h) {
		// In a table that is all but full, a search for a cell would seldom find one.
		moved := s.count < (ways-1)*len(t.sets) && (t.moveOne(seed, t.home(h)) || t.moveOne(seed, t.other(h)))
		if !moved && again {
			s.evictFrom(t.home(h))
		}
	}
	// It starts with no use mark, so a string that never comes back is the first to go.
	if s.makeRoom(t, size, again) && t.put(h, e, marks{sinceSweep: true}) {
		s.count++
		s.entryBytes += size
	}
	return e
}

// wanted is how many sets the table should have, given a new entry of this size.
// The margins on both sides keep a wavering mean from resizing it to and fro.
func (s *shard) wanted(t *table, h uint64, size int) int {
	sets := len(t.sets)
	mean := (s.entryBytes + size) / (s.count + 1)
	best := max(s.share/(setBytes+fill*mean), 1)
	switch {
	case size > s.free() && 2*best <= sets:
		return best
	case t.hasCell(h) || 2*best < 3*sets:
		return sets
	case s.count < sets: // the hashes collide, and more sets would not part them
		return sets
	case best < 4*sets: // go straight there: later there would be no room for both tables
		return best
	}
	return 2 * sets
}

// makeRoom reports whether size bytes are free, first turning the clock hand if it
// may evict.
func (s *shard) makeRoom(t *table, size int, evict bool) bool {
	if !evict || size > s.share-s.tableBytes {
		return size <= s.free()
	}
	cells := len(t.sets) * ways
	for steps := 0; size > s.free(); steps++ {
		s.hand++
		if s.hand >= cells {
			s.hand = 0
		}
		// A use mark spares an entry only on the hand's first lap. Otherwise readers that
		// keep setting marks could keep the hand going for ever.
		set, way := &t.sets[s.hand/ways], s.hand%ways
		if set.entry(way) != nil && (steps >= cells || !set.clear(useMark(way))) {
			s.evict(set.empty(way))
		}
	}
	return true
}

// evictFrom frees a cell of a full set, sparing marked entries as makeRoom does. It
// starts at a random cell, so that none shelters its entry for ever.
func (s *shard) evictFrom(set *set) {
	way := int(atom.Random() % ways)
	for steps := 0; steps < ways && set.clear(useMark(way)); steps++ {
		way = (way + 1) % ways
	}
	s.evict(set.empty(way))
}

func (s *shard) evict(e *entry) {
	s.forget(e)
	atom.Add64(&s.evictions, 1)
}

func (s *shard) forget(e *entry) {
	s.count--
	s.entryBytes -= e.size()
}

// resize replaces old, which may be nil. Readers use it until the new one is whole.
func (s *shard) resize(seed *hashing.Seed, old *table, sets int) *table {
	t := newTable(sets)
	for i := 0; old != nil && i < len(old.sets); i++ {
		from := &old.sets[i]
		meta := atom.Load64(&from.meta)
		for way := range ways {
			if e := from.entry(way); e != nil && !t.put(seed.String(e.text()), e, marksIn(meta, way)) {
				s.evict(e)
			}
		}
	}
	s.table.Store(t)
	s.tableBytes = tableSize(sets)
	return t
}
