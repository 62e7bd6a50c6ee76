package dictfile

import (
	"math/bits"
	"unsafe" // A lookup reads without bounds checks, in a file that has been checked.

	"github.com/tandem/tandem/internal/base/hashing"
)

// The file's own index is laid out to be small and the same on every machine, and a lookup
// in it takes a portable hash and four dependent loads. In a dictionary that fits in the
// processor's caches, that is most of the time. So such a dictionary can get a second index
// in memory, under a quicker hash. It is probed linearly, and is at most a quarter full.
//
// The interners' hot table would not do here: it takes eight times the memory, which a
// snapshot is meant to save, and holds no long string.

const (
	// A dictionary has a memory index if it has up to mostIndexed strings. A
	// larger one would take longer to open, and its lookups wait for memory in any case.
	mostIndexed = 1 << 16
	// A slot is zero, or else some bits of a string's hash above its id plus one.
	idBits = 17
	idMask = 1<<idBits - 1
)

// memorySeed is one for the process, so that reflect.DeepEqual finds two dictionaries of the
// same strings equal. Each index is made at its full size, so no order of strings crowds it.
var memorySeed = hashing.NewSeed()

type memoryIndex struct {
	seed  hashing.Seed
	slots []uint32
}

// AddMemoryIndex makes lookups faster, if d is small enough. d must not be shared yet.
func (d *Dict) AddMemoryIndex() {
	if d.count == 0 || d.count > mostIndexed || d.width != 4 {
		return
	}
	x := &memoryIndex{memorySeed, make([]uint32, 4<<bits.Len64(d.count-1))}
	mask := uint64(len(x.slots) - 1)
	for id := range uint32(d.count) {
		s := d.At(id)
		h := x.seed.String(s)
		i := h & mask
		// A crafted file may repeat a string, and repeats must not lengthen a probe.
		for x.slots[i] != 0 && (x.slots[i]&^idMask != tagOf(h) || d.At(x.slots[i]&idMask-1) != s) {
			i = (i + 1) & mask
		}
		if x.slots[i] == 0 {
			x.slots[i] = tagOf(h) | (id + 1)
		}
	}
	d.memory = x
}

// MemoryIndexBytes is the size of that index, if there is one.
func (d *Dict) MemoryIndexBytes() int64 {
	if d.memory == nil {
		return 0
	}
	return 4 * int64(len(d.memory.slots))
}

func tagOf(h uint64) uint32 { return uint32(h>>32) &^ idMask }

// firstMatch returns the id in the first slot that has the tag of h, or None.
func (x *memoryIndex) firstMatch(h uint64) uint32 {
	for i := h; ; i++ {
		if slot := x.slots[i&uint64(len(x.slots)-1)]; slot&^idMask == tagOf(h) || slot == 0 {
			return slot&idMask - 1
		}
	}
}

// narrowAt is [Dict.At] for a file whose offsets take 4 bytes.
func (d *Dict) narrowAt(id uint32) string {
	ends := d.word(headerSize + uint64(id)*4)
	return unsafe.String((*byte)(d.address(d.textAt+ends&(1<<32-1))), uint32(ends>>32)-uint32(ends))
}

// Lookup returns the id of s, or None. Each range of lengths compares the words that it
// hashed, and calls nothing. If the first match is another string, the file's index decides.
func (d *Dict) Lookup(s string) (id uint32) {
	x := d.memory
	switch {
	case x == nil:
		return d.lookupInFile(s)
	case hashing.Is1To7(s):
		word := hashing.Read1To7(s)
		if id = x.firstMatch(x.seed.Text1To7(word, len(s))); id == None {
			return None
		}
		if stored := d.narrowAt(id); len(stored) == len(s) && hashing.Read1To7(stored) == word {
			return id
		}
	case hashing.Is8To16(s):
		ends := hashing.Read8To16(s)
		if id = x.firstMatch(x.seed.Text8To16(ends, len(s))); id == None {
			return None
		}
		if stored := d.narrowAt(id); len(stored) == len(s) && hashing.Read8To16(stored) == ends {
			return id
		}
	default:
		if id = x.firstMatch(x.seed.String(s)); id == None {
			return None
		}
		if stored := d.narrowAt(id); s == "" && stored == "" || s != "" && hashing.SameLong(s, stored) {
			return id
		}
	}
	return d.lookupInFile(s)
}
