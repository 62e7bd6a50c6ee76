// Package token splits text whose lines end in LF into lines or words.
package token

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
	"strings"

	"github.com/tandem/tandem/internal/hashing"
)

// Kind is what counts as a token.
type Kind int

// The kinds of token.
const (
	Lines Kind = iota
	Words      // runs between ASCII white space
)

// Boundary returns the length of text up to and with its last separator, or 0.
func (k Kind) Boundary(text []byte) int {
	if k == Lines {
		return bytes.LastIndexByte(text, '\n') + 1
	}
	n := len(text)
	for n > 0 && !IsSpace(text[n-1]) {
		n--
	}
	return n
}

// IsSpace reports whether c separates words.
func IsSpace(c byte) bool { return c == ' ' || c-'\t' <= '\r'-'\t' }

// batchSize keeps a batch and its text in the first-level cache.
const batchSize = 512

// Splitter splits one text after another, reusing its memory.
type Splitter struct {
	// Ends has, for each LF of the last text, the number of tokens before it.
	Ends []int32

	batch [batchSize + blockSize]string
}

// Split passes the tokens of text to use, a batch at a time, until use fails.
// The strings point into text, and are good only while it stays unchanged.
func (s *Splitter) Split(kind Kind, text []byte, use func([]string) error) error {
	s.Ends = s.Ends[:0]
	defer clear(s.batch[:]) // so that a huge text can be collected
	if kind == Lines {
		return s.lines(hashing.View(text), use)
	}
	return s.words(text, use)
}

// LineOf returns the line, counting from 0, that holds the nth token of the last text.
func (s *Splitter) LineOf(n int) int {
	line, _ := slices.BinarySearch(s.Ends, int32(n+1))
	return line
}

func (s *Splitter) lines(text string, use func([]string) error) error {
	for text != "" {
		n := 0
		for ; n < batchSize && text != ""; n++ {
			var ended bool
			if s.batch[n], text, ended = strings.Cut(text, "\n"); ended {
				s.Ends = append(s.Ends, int32(len(s.Ends)+1))
			}
		}
		if err := use(s.batch[:n]); err != nil {
			return err
		}
	}
	return nil
}

// words finds the edges of words in a bit mask of each block, because a loop
// over bytes mispredicts twice a word.
func (s *Splitter) words(text []byte, use func([]string) error) error {
	var (
		str     = hashing.View(text)
		n, done int    // tokens in the batch, and before it
		inWord  uint64 // 1 if the last block ended inside a word
		start   int    // of that word
	)
	for at := 0; at <= len(text); at += blockSize {
		spaces, lineEnds := classify(blockAt(text, at))
		afterWord := ^spaces<<1 | inWord
		starts, stops := ^spaces&^afterWord, spaces&afterWord

		for ; lineEnds != 0; lineEnds &= lineEnds - 1 {
			upTo := lineEnds ^ (lineEnds - 1)
			s.Ends = append(s.Ends, int32(done+n+bits.OnesCount64(stops&upTo)))
		}
		if inWord != 0 && stops != 0 {
			s.batch[n] = str[start : at+bits.TrailingZeros64(stops)]
			n++
			stops &= stops - 1
		}
		for ; stops != 0; starts, stops = starts&(starts-1), stops&(stops-1) {
			s.batch[n] = str[at+bits.TrailingZeros64(starts) : at+bits.TrailingZeros64(stops)]
			n++
		}
		if starts != 0 {
			start = at + bits.TrailingZeros64(starts)
		}
		inWord = ^spaces >> (blockSize - 1)

		if n >= batchSize {
			if err := use(s.batch[:n]); err != nil {
				return err
			}
			n, done = 0, done+n
		}
	}
	if n == 0 {
		return nil
	}
	return use(s.batch[:n])
}

const blockSize = 64

type block = [blockSize]byte

var blank = block(bytes.Repeat([]byte{' '}, blockSize))

// blockAt pads the last block with spaces, which end its last word.
func blockAt(text []byte, at int) *block {
	if len(text)-at >= blockSize {
		return (*block)(text[at:])
	}
	padded := blank
	copy(padded[:], text[at:])
	return &padded
}

// classify returns a bit for each byte that is white space, and for each LF.
func classify(b *block) (spaces, lineEnds uint64) {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	const gather = 0x0002040810204081 // moves each byte's top bit to the top byte
	for i := 0; i < blockSize; i += 8 {
		w := binary.LittleEndian.Uint64(b[i : i+8])
		// With the top bits off, no sum carries into the next byte. Adding 0x80-c
		// sets the top bit of the bytes that are at least c.
		low, ascii := w&^tops, ^w&tops
		control := (low + (0x80-'\t')*ones) &^ (low + (0x80-'\r'-1)*ones)
		notSpace := (low ^ ' '*ones) + 0x7f*ones
		notLF := (low ^ '\n'*ones) + 0x7f*ones
		spaces = spaces>>8 | (control|^notSpace)&ascii*gather&(0xff<<56)
		lineEnds = lineEnds>>8 | ascii&^notLF*gather&(0xff<<56)
	}
	return spaces, lineEnds
}
