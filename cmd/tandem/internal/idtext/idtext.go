// Package idtext writes ids as lines of decimal numbers.
package idtext

import (
	"encoding/binary"
	"math/bits"
	"strconv"
)

// Printer prints lines of ids, reusing its memory.
type Printer struct {
	ids   []uint64
	texts []uint64 // each id as short gives it, or 0 if it is too long
}

// Reset empties the printer's list of ids.
func (p *Printer) Reset() { p.ids, p.texts = p.ids[:0], p.texts[:0] }

// Add adds an id to the list, and works out its digits once.
func (p *Printer) Add(id uint64) {
	var text uint64
	if id < 1e7 {
		text = short(uint32(id))
	}
	p.ids, p.texts = append(p.ids, id), append(p.texts, text)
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
				if text := p.texts[pick]; text != 0 {
					dst = binary.LittleEndian.AppendUint64(dst, text)[:len(dst)+(bits.Len64(text)+7)>>3]
				} else {
					dst = append(strconv.AppendUint(dst, p.ids[pick], 10), ' ')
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
