package tokens

import (
	"encoding/binary"
	"slices"

	"github.com/tandem/tandem/internal/base/hashing"
)

const (
	keySize   = 16 // up to 15 bytes of a token, and its length
	tableBits = 12
)

// repeats remembers recent short tokens of one text. It is small enough to stay
// in the processor's cache, which a dictionary is not, and a collision only
// makes it forget.
type repeats [1 << tableBits]struct {
	key  key
	form uint32
}

type key struct{ low, high uint64 }

// masks keep the first n bytes of a key.
var masks = func() (m [keySize]key) {
	for n := range m {
		m[n] = key{1<<(8*n) - 1, 1<<(8*max(n-8, 0)) - 1}
	}
	return m
}()

// flush moves the first n spans to Tokens and Forms. text has keySize bytes to spare.
func (s *Splitter) flush(text []byte, n int) {
	done, next := len(s.Tokens), uint32(len(s.Forms))
	s.Tokens = slices.Grow(s.Tokens, n)[:done+n]
	tokens := s.Tokens[done:]

	// Whether a token is a repeat follows no pattern, so nothing branches on it:
	// each span is kept, and the next one overwrites it unless it was new.
	kept := uint32(0)
	for i, at := range s.spans[:len(tokens)] {
		size := min(at.end-at.start, keySize)
		raw, mask := text[at.start:at.start+keySize], masks[size%keySize]
		k := key{binary.LittleEndian.Uint64(raw) & mask.low, binary.LittleEndian.Uint64(raw[8:])&mask.high | uint64(size+1)<<56}
		entry := &s.recent[(k.low*0x9e3779b97f4a7c15+k.high*0xd6e8feb86659fd93)>>(64-tableBits)]

		var isNew uint32
		if (entry.key.low^k.low)|(entry.key.high^k.high)|uint64(size/keySize) != 0 {
			isNew = 1
		}
		form := entry.form ^ (entry.form^(next+kept))&-isNew
		entry.key, entry.form, tokens[i] = k, form, form
		s.spans[kept] = at
		kept += isNew
	}
	for _, at := range s.spans[:kept] {
		s.Forms = append(s.Forms, hashing.View(text[at.start:at.end]))
	}
}
