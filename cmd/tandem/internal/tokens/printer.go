package tokens

import (
	"encoding/binary"
	"math/bits"
	"strconv"
)

// Printer prints lines of ids, reusing its memory.
type Printer struct {
	ids   []uint64
	texts []uint64 // each id as short gives it, or else one of the kinds below
	words []string // what stands in place of an id
}

// The entries that have no short text. Any such text is larger than these.
const (
	longID = iota
	isWord // its id is a place in words
	isKept
)

// Reset empties the printer's list of ids.
func (p *Printer) Reset() {
	clear(p.words)
	p.ids, p.texts, p.words = p.ids[:0], p.texts[:0], p.words[:0]
}

// Add adds an id to the list, and works out its digits once.
func (p *Printer) Add(id uint64) {
	var text uint64
	if id < 1e7 {
		text = short(uint32(id))
	}
	p.ids, p.texts = append(p.ids, id), append(p.texts, text)
}

// AddWord adds an entry that is printed as it is given.
func (p *Printer) AddWord(word string) {
	p.ids, p.texts, p.words = append(p.ids, uint64(len(p.words))), append(p.texts, isWord), append(p.words, word)
}

// AddKept adds an entry whose cells stay as they were written.
func (p *Printer) AddKept() { p.ids, p.texts = append(p.ids, 0), append(p.texts, isKept) }

func (p *Printer) appendLong(dst []byte, pick uint32) []byte {
	if p.texts[pick] == longID {
		return strconv.AppendUint(dst, p.ids[pick], 10)
	}
	return append(dst, p.words[p.ids[pick]]...)
}

// AppendTable appends the text that s has split, with each cell replaced by its entry.
func (p *Printer) AppendTable(dst, text []byte, s *Splitter) []byte {
	done := uint32(0)
	for i, pick := range s.Tokens {
		cell := s.Cells[i]
		if digits := p.texts[pick]; digits > isKept {
			dst = s.AppendBetween(dst, text, done, cell.Start)
			dst, done = binary.LittleEndian.AppendUint64(dst, digits)[:len(dst)+(bits.Len64(digits)-1)>>3], cell.End
		} else if digits != isKept {
			dst, done = p.appendLong(s.AppendBetween(dst, text, done, cell.Start), pick), cell.End
		}
	}
	return s.AppendBetween(dst, text, done, uint32(len(text)))
}

// Append appends the listed ids that picks selects, one space apart. Each element
// of ends is the number of picks before an LF. With midLine, the first line has
// had an id already.
func (p *Printer) Append(dst []byte, picks []uint32, ends []int32, midLine bool) []byte {
	done := 0
	for i := 0; i <= len(ends); i++ {
		end := len(picks)
		if i < len(ends) {
			end = int(ends[i])
		}
		if end > done {
			if midLine {
				dst = append(dst, ' ')
			}
			for _, pick := range picks[done:end] {
				if text := p.texts[pick]; text > isKept {
					dst = binary.LittleEndian.AppendUint64(dst, text)[:len(dst)+(bits.Len64(text)+7)>>3]
				} else {
					dst = append(p.appendLong(dst, pick), ' ')
				}
			}
			dst = dst[:len(dst)-1]
		}
		if i < len(ends) {
			dst = append(dst, '\n')
		}
		done, midLine = end, false
	}
	return dst
}

// short returns up to seven digits and a space, first byte lowest.
// It has no branch, since the lengths of ids follow no pattern.
func short(id uint32) uint64 {
	digits := uint64(quads[id/10000%1024])>>8 | uint64(quads[id%10000])<<24
	zeros := bits.TrailingZeros64(digits|1<<48) &^ 7
	return (digits | 0x2030303030303030) >> zeros
}

// quads holds the four digits of each index, as values from 0 to 9, first byte lowest.
var quads = func() (t [10000]uint32) {
	for i := range t {
		t[i] = uint32(i/1000 | i/100%10<<8 | i/10%10<<16 | i%10<<24)
	}
	return t
}()
