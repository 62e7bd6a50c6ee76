package strcache

import (
	"math/bits"
	"unsafe" // Sizeof alone, to charge for a table.

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/hashing"
)

const (
	// ways is how many pointers fit in a cache line beside their tags and marks.
	ways    = 7
	marksAt = 8 * ways
	// filterWords is the size of the filter for each set. The filter then remembers about
	// as many strings as the table holds. More would not help: a string that takes longer
	// to come again would usually be evicted before its next use.
	filterWords = 4
	// minFilter is the fewest words in a filter. A table of a few long strings has few
	// sets, and a short burst of other strings would otherwise wipe out its filter.
	minFilter = 16
	setBytes  = int(unsafe.Sizeof(set{})) + 4*filterWords
)

// A set is one cache line. In an array that has a mallocHeader its last cell, which
// is filled last, falls on the next line.
type set struct {
	_     atom.Align64
	meta  uint64
	cells [ways]atom.Pointer[entry]
}

// A set's meta word has a byte for each cell, with its tag below its sweep mark, and then a
// byte of use marks. The tag of a free cell is zero, and its marks mean nothing.

func tagOf(h uint64) uint8 { return max(uint8(h)&0x7f, 1) }

// match sets the top bit of each byte of meta whose tag equals tag.
func match(meta uint64, tag uint8) uint64 {
	const ones = (1<<marksAt - 1) / 0xff
	x := meta ^ ones*uint64(tag)
	return ^(x&(0x7f*ones) + 0x7f*ones) & (0x80 * ones)
}

func first(matches uint64) int { return bits.TrailingZeros64(matches) >> 3 }

func useMark(way int) uint64   { return 1 << marksAt << (way & 7) }
func sweepMark(way int) uint64 { return 0x80 << (8 * (way & 7)) }
func cellBits(way int) uint64  { return 0xff<<(8*(way&7)) | useMark(way) }

// marks is which marks an entry has, apart from any cell.
type marks struct{ used, sinceSweep bool }

func marksIn(meta uint64, way int) marks {
	return marks{meta&useMark(way) != 0, meta&sweepMark(way) != 0}
}

func (s *set) entry(way int) *entry { return s.cells[way].Load() }

// mark notes a hit. It writes only if a mark is not yet set.
func (s *set) mark(meta uint64, way int) {
	if both := useMark(way) | sweepMark(way); meta&both != both {
		atom.Or64(&s.meta, both)
	}
}

// clear clears a mark, and reports whether it was set.
func (s *set) clear(mark uint64) bool {
	wasSet := atom.Load64(&s.meta)&mark != 0
	if wasSet {
		atom.And64(&s.meta, ^mark)
	}
	return wasSet
}

// put fills a free cell, if there is one.
func (s *set) put(h uint64, e *entry, m marks) bool {
	meta := atom.Load64(&s.meta)
	free := match(meta, 0)
	if free == 0 {
		return false
	}
	way := first(free)
	if meta&cellBits(way) != 0 { // a late reader has marked the free cell
		atom.And64(&s.meta, ^cellBits(way))
	}
	bits := uint64(tagOf(h)) << (8 * way)
	if m.used {
		bits |= useMark(way)
	}
	if m.sinceSweep {
		bits |= sweepMark(way)
	}
	s.cells[way].Store(e)
	atom.Or64(&s.meta, bits)
	return true
}

// empty frees a cell, and returns what it held.
func (s *set) empty(way int) *entry {
	e := s.entry(way)
	atom.And64(&s.meta, ^cellBits(way))
	s.cells[way].Store(nil)
	return e
}

type table struct {
	sets []set
	// Each word of filter holds 16-bit fingerprints of two strings that missed lately. So
	// about one new string in 32,000 is mistaken for one that was seen before.
	filter []uint32
}

func filterLen(sets int) int { return max(sets*filterWords, minFilter) }

func newTable(sets int) *table {
	return &table{make([]set, sets), make([]uint32, filterLen(sets))}
}

// tableSize is the heap that newTable takes.
func tableSize(sets int) int {
	return rounded(int(unsafe.Sizeof(table{}))) +
		rounded(sets*int(unsafe.Sizeof(set{}))+mallocHeader) + rounded(4*filterLen(sets))
}

// scale maps the high half of h to a number below n.
func scale(h uint64, n int) int { return int(h >> 32 * uint64(n) >> 32) }

func (t *table) home(h uint64) *set { return &t.sets[scale(h, len(t.sets))] }

// other is a string's second set, used when its home is full. If each string had only one
// set, some common ones would fight for a place while the table was half empty.
func (t *table) other(h uint64) *set { return t.home(h * 0x9e3779b97f4a7c15) }

// find returns the entry for text and marks it, or returns nil.
func (t *table) find(h uint64, text string) *entry {
	for _, s := range [...]*set{t.home(h), t.other(h)} {
		meta := atom.Load64(&s.meta)
		for m := match(meta, tagOf(h)); m != 0; m &= m - 1 {
			if e := s.entry(first(m)); e != nil && e.text() == text {
				s.mark(meta, first(m))
				return e
			}
		}
	}
	return nil
}

func (t *table) hasCell(h uint64) bool {
	return match(atom.Load64(&t.home(h).meta), 0) != 0 || match(atom.Load64(&t.other(h).meta), 0) != 0
}

func (t *table) put(h uint64, e *entry, m marks) bool {
	return t.home(h).put(h, e, m) || t.other(h).put(h, e, m)
}

// moveOne frees a cell of a full set, if one of its entries fits in its second set.
func (t *table) moveOne(seed *hashing.Seed, full *set) bool {
	meta := atom.Load64(&full.meta)
	for way := range ways {
		if e := full.entry(way); t.put(seed.String(e.text()), e, marksIn(meta, way)) {
			full.empty(way)
			return true
		}
	}
	return false
}

// sighted reports whether h has missed lately, and notes that it has now.
func (t *table) sighted(h uint64) bool {
	word := &t.filter[scale(h, len(t.filter))]
	old, trace := atom.Load32(word), max(uint16(h>>16), 1)
	if uint16(old) == trace || uint16(old>>16) == trace {
		return true
	}
	// Overwrite either fingerprint, at random. If the older always went, three strings
	// that share a word and come in turn would each be forgotten just before it came
	// again.
	half := atom.Random() & 16
	atom.Store32(word, old&^(0xffff<<half)|uint32(trace)<<half)
	return false
}
