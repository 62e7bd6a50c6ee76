package local

import (
	"slices"
	"strings"

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/idspace"
)

const (
	// firstChunk is small, so that a table of a few words costs little.
	firstChunk = 128
	// maxChunk bounds what one surviving string keeps alive, yet spreads an allocation
	// over some hundreds of words.
	maxChunk = 4 << 10
	// maxPacked bounds the waste at the end of a chunk to an eighth.
	maxPacked = maxChunk / 8
)

// Miss says what to do with a string that is not there.
type Miss uint8

// The choices.
const (
	Skip Miss = iota // leave it out
	Keep             // store the caller's string
	Copy             // store a copy
)

// Text is a table of strings. The zero value is empty.
type Text struct {
	index
	strings []string
	seed    hashing.Seed
	// chunk only ever grows, since strings that were handed out point into it.
	chunk []byte
}

// Find returns the id of s, or idspace.None if it is skipped. For [Keep], kept is s again:
// only that argument escapes, so the other callers' bytes can stay on their stacks.
//
// Each common length has a loop that calls nothing, and compares the words it hashed.
func (t *Text) Find(s, kept string, miss Miss) (id uint32, added bool) {
	if len(t.slots) == 0 {
		if miss == Skip {
			return idspace.None, false
		}
		t.grow(1)
	}
	var tag, place uint32
	switch {
	case hashing.Is8To16(s):
		ends := hashing.Read8To16(s)
		tag = tagOf(t.seed.Text8To16(ends, len(s)))
		for place = tag; ; place++ {
			if id, place = t.probe(tag, place); id == idspace.None {
				break
			}
			if stored := t.strings[id]; len(stored) == len(s) && hashing.Read8To16(stored) == ends {
				return id, false
			}
		}
	case hashing.Is1To7(s):
		word := hashing.Read1To7(s)
		tag = tagOf(t.seed.Text1To7(word, len(s)))
		for place = tag; ; place++ {
			if id, place = t.probe(tag, place); id == idspace.None {
				break
			}
			if stored := t.strings[id]; len(stored) == len(s) && hashing.Read1To7(stored) == word {
				return id, false
			}
		}
	case hashing.Is17To48(s):
		tag = tagOf(t.seed.Four(t.seed.Blend(hashing.First16(s), hashing.Last16(s), len(s)), hashing.Middle16(s)))
		for place = tag; ; place++ {
			if id, place = t.probe(tag, place); id == idspace.None {
				break
			}
			if stored := t.strings[id]; len(stored) == len(s) && hashing.First16(stored) == hashing.First16(s) &&
				hashing.Middle16(stored) == hashing.Middle16(s) && hashing.Last16(stored) == hashing.Last16(s) {
				return id, false
			}
		}
	default:
		tag = tagOf(t.seed.Long(s))
		for place = tag; ; place++ {
			if id, place = t.probe(tag, place); id == idspace.None {
				break
			}
			if t.strings[id] == s {
				return id, false
			}
		}
	}
	switch miss {
	case Skip:
		return idspace.None, false
	case Copy:
		kept = t.copyOf(s)
	}
	if t.full() {
		t.grow(1)
		place = t.vacancy(tag)
	}
	id = t.fill(tag, place)
	t.strings = t.strings[:id+1]
	t.strings[id] = kept
	return id, true
}

// InsertAll inserts each string in order, and appends their ids to dst.
func (t *Text) InsertAll(dst []uint32, ss []string) []uint32 {
	dst = slices.Grow(dst, len(ss))
	for _, s := range ss {
		id, _ := t.Find(s, s, Keep)
		dst = append(dst, id)
	}
	return dst
}

// Grow makes room for n more strings.
func (t *Text) Grow(n int) {
	if t.lacksRoom("Local.Grow", n) {
		t.grow(n)
	}
}

func (t *Text) grow(n int) {
	if len(t.slots) == 0 {
		t.seed = hashing.NewSeed()
	}
	t.strings = append(make([]string, 0, t.index.grow(n)), t.strings...)
}

// Clone returns an independent table. It shares the strings, which never change, but not
// the chunk that is being filled.
func (t *Text) Clone() Text {
	return Text{index: t.clone(), strings: append(make([]string, 0, cap(t.strings)), t.strings...), seed: t.seed}
}

func (t *Text) copyOf(s string) string {
	if s == "" || len(s) > maxPacked {
		return strings.Clone(s)
	}
	if len(s) > cap(t.chunk)-len(t.chunk) {
		t.chunk = make([]byte, 0, min(max(2*cap(t.chunk), firstChunk, len(s)), maxChunk))
	}
	start := len(t.chunk)
	t.chunk = t.chunk[:start+len(s)]
	copy(t.chunk[start:], s)
	return hashing.View(t.chunk[start:])
}

// Strings returns the table's own slice, with no room for a caller to append into.
func (t *Text) Strings() []string { return slices.Clip(t.strings) }

// Truncate forgets the ids from n on.
func (t *Text) Truncate(n int) {
	t.forget("Local.Truncate", n)
	clear(t.strings[t.Len():])
	t.strings = t.strings[:t.Len()]
}
