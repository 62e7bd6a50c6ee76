// Package idtext writes ids as lines of decimal numbers.
package idtext

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"strconv"
)

// Append appends ids, one space apart. Each element of ends is the number of ids
// before an LF. With midLine, the first line has had an id already.
func Append[ID uint32 | uint64](dst []byte, ids []ID, ends []int32, midLine bool) []byte {
	done := 0
	for i := 0; i <= len(ends); i++ {
		end := len(ids)
		if i < len(ends) {
			end = int(ends[i])
		}
		if end > done {
			if midLine {
				dst = append(dst, ' ')
			}
			for _, id := range ids[done:end] {
				if id >= 1e7 {
					dst = append(strconv.AppendUint(dst, uint64(id), 10), ' ')
					continue
				}
				text, n := short(uint32(id))
				dst = slices.Grow(dst, 8)
				dst = binary.LittleEndian.AppendUint64(dst, text)[:len(dst)+n]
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

// short returns up to seven digits and a space, first byte lowest, and their
// number. It has no branch, since the lengths of ids follow no pattern.
func short(id uint32) (text uint64, n int) {
	digits := uint64(quads[id/10000%1024])>>8 | uint64(quads[id%10000])<<24
	zeros := bits.TrailingZeros64(digits|1<<48) &^ 7
	return (digits | 0x2030303030303030) >> zeros, 8 - zeros>>3
}

// quads holds the four digits of each index, as values from 0 to 9, first byte lowest.
var quads = func() (t [10000]uint32) {
	for i := range t {
		t[i] = uint32(i/1000 | i/100%10<<8 | i/10%10<<16 | i%10<<24)
	}
	return t
}()
