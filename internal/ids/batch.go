package ids

import (
	"unsafe" // Holds the addresses of records between stages.

	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/hashing"
)

// Block is the most strings that go through the stages together.
const Block = 64

// probe finds the ids of a block of strings in stages, so that the cache misses
// of each stage overlap. It stores each hash, and each id or None. None settles
// nothing: only the first record with the right hash is tried.
func (t *Text) probe(ss []string, hashes *[Block]uint32, ids []uint32) {
	var (
		digests [Block]hashing.Digest
		slots   [Block]slot
		records [Block]unsafe.Pointer
		lengths [Block]uint8
	)
	ss = ss[:min(len(ss), Block)]
	ids = ids[:len(ss)]
	for i, s := range ss {
		h, d := t.seed.Text(s)
		hashes[i], digests[i] = uint32(h>>32), d
	}
	for i := range ss {
		sh := t.index.For(hashes[i])
		slots[i] = slot(atom.Load64(sh.At(sh.Home(hashes[i]))))
	}
	for i := range ss {
		r := slots[i].ref()
		if h := hashes[i]; slots[i].hash() != h && r != 0 {
			r = t.index.find(h, func(ref) bool { return true })
		}
		records[i] = t.record(r)
	}
	for i := range ss {
		lengths[i] = uint8(lengthByte(records[i]))
	}
	for i, s := range ss {
		record, n := records[i], len(s)
		var same bool
		if p := unsafe.Add(record, textAt); hashing.IsShort(n) {
			same = int(lengths[i]) == n && (hashing.FrontAt(p, n)^digests[i].A)|(hashing.BackAt(p, n)^digests[i].B) == 0
		} else {
			same = textOf(record) == s
		}
		if ids[i] = None; same {
			ids[i] = stampOf(record)
		}
	}
}

// LookupBlock stores in ids the id, or None, of each of at most Block strings.
func (t *Text) LookupBlock(ids []uint32, ss []string) {
	var hashes [Block]uint32
	t.probe(ss, &hashes, ids)
	for i, s := range ss {
		if ids[i] == None {
			ids[i] = t.Lookup(s)
		}
	}
}

// InsertBlock inserts at most Block strings in order, and stores their ids. It
// returns how many there was room for.
func (t *Text) InsertBlock(ids []uint32, ss []string) int {
	var hashes [Block]uint32
	t.probe(ss, &hashes, ids)
	ids = ids[:len(ss)]
	// Under a limit, a record placed ahead of its turn might never be numbered.
	if !t.limited() {
		var refs [Block]ref
		var where [Block]uint8
		n := 0
		for i, id := range ids {
			if id != None {
				continue
			}
			if refs[n], where[n] = t.place(ss[i], hashes[i]), uint8(i); refs[n] == 0 {
				break
			}
			n++
		}
		if n > 0 {
			t.numberAll(refs[:n], where[:n], ids)
		}
	}
	for i, id := range ids {
		if id == None {
			if ids[i] = t.add(ss[i], hashes[i]); ids[i] == None {
				return i
			}
		}
	}
	return len(ss)
}
