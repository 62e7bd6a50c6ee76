package tokens

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
)

// Layout is which cells of one file's rows are tokens.
type Layout struct {
	Dialect
	Columns []Column // from left to right
	Width   int      // the cells in the header; 0 if there is none
	Ragged  bool     // a row may end before a chosen column
	MaxCell int      // in bytes, of a token
}

// Column is a chosen column.
type Column struct {
	Index int // from 0
	Name  string
}

// MaxRow returns the limit on a row, which leaves a mebibyte beside the longest token.
func MaxRow(maxCell int) int { return maxCell + 1<<20 }

// Cell is where a token stands in a table, quotes included.
type Cell struct {
	Start, End uint32
	Column     uint32 // its place in Layout.Columns
}

// SplitTable splits the rows in text[from:], which ends in LF. Each chosen cell that
// is not empty is a token. It returns where the rows end: at a fault, those before it.
func (s *Splitter) SplitTable(l *Layout, text []byte, from int) (int, *RowError) {
	s.reset()
	text = slices.Grow(text, Slack)
	defer s.cellValues(l.Dialect, text)
	quote := -1 // the first at or after the row's start, or len(text)
	for at := from; at < len(text); {
		start, cells := at, len(s.Cells)
		if text[at] == Mark[0] && bytes.HasPrefix(text[at:], []byte(Mark)) {
			s.marks, at = append(s.marks, uint32(at)), at+len(Mark)
		}
		if quote < at {
			quote = nextQuote(l.Dialect, text, at)
		}
		next, err := s.row(l, text, at, quote)
		if err != nil && err.Unclosed && len(text)-start > MaxRow(l.MaxCell) {
			err.Reason = fmt.Sprintf("the quote that opens on this line is not closed within %s; --max-token raises the limit", console.ExactSize(int64(l.MaxCell)))
		} else if err == nil && next-start > MaxRow(l.MaxCell) {
			err = &RowError{At: start, Reason: fmt.Sprintf("a row is longer than the limit of %s; --max-token raises it", console.ExactSize(int64(MaxRow(l.MaxCell))))}
		}
		if err != nil {
			s.Cells = s.Cells[:cells]
			return start, err
		}
		at = next
	}
	return len(text), nil
}

func nextQuote(d Dialect, text []byte, at int) int {
	if d.Quotes {
		if i := bytes.IndexByte(text[at:], '"'); i >= 0 {
			return at + i
		}
	}
	return len(text)
}

// row adds one row's cells, and returns where the next row starts.
func (s *Splitter) row(l *Layout, text []byte, start, quote int) (int, *RowError) {
	chosen := 0
	for at, index := start, 0; ; index++ {
		if chosen == len(l.Columns) {
			// Only a quote could make the rest of the row more than the rest of the line.
			if end := at + bytes.IndexByte(text[at:], '\n'); end < quote {
				if l.Width > 0 && s.Wide < 0 && index+1+bytes.Count(text[at:end], []byte{l.Delimiter}) > l.Width {
					s.noteWide(l, text, start)
				}
				return end + 1, nil
			}
			chosen++ // so the line is not searched again for each cell
		}
		end, err := l.cellEnd(text, at)
		if err != nil {
			return 0, err
		}
		if chosen < len(l.Columns) && l.Columns[chosen].Index == index {
			if end-at > l.MaxCell && len(l.value(text[at:end])) > l.MaxCell {
				return 0, &RowError{At: at, Reason: fmt.Sprintf("a token is longer than the limit of %s; --max-token raises it", console.ExactSize(int64(l.MaxCell)))}
			}
			if end > at && (end-at != 2 || text[at] != '"' || !l.Quotes) {
				s.Cells = append(s.Cells, Cell{uint32(at), uint32(end), uint32(chosen)})
			}
			chosen++
		}
		if text[end] == l.Delimiter {
			at = end + 1
			continue
		}
		if l.Width > 0 && s.Wide < 0 && index >= l.Width {
			s.noteWide(l, text, start)
		}
		if chosen < len(l.Columns) && !l.Ragged {
			if values, _, _ := l.Row(text[start:]); !Blank(values) {
				return 0, &RowError{At: start, Reason: fmt.Sprintf("the row ends after cell %d, and column %s is cell %d",
					index+1, console.Short(l.Columns[chosen].Name, 60), l.Columns[chosen].Index+1)}
			}
			for n := len(s.Cells); n > 0 && int(s.Cells[n-1].Start) >= start; n-- {
				s.Cells = s.Cells[:n-1] // a line of spaces
			}
		}
		return afterRow(text, end), nil
	}
}

// noteWide notes a row that has more cells than the header, unless those are empty.
func (s *Splitter) noteWide(l *Layout, text []byte, start int) {
	if values, _, _ := l.Row(text[start:]); !Blank(values[min(l.Width, len(values)):]) {
		s.Wide = start
	}
}

// Blank reports whether a row holds nothing but white space.
func Blank(values []string) bool {
	return !slices.ContainsFunc(values, func(v string) bool { return strings.TrimSpace(v) != "" })
}

// cellValues turns Cells into Tokens and Forms.
func (s *Splitter) cellValues(d Dialect, text []byte) {
	n := 0
	for _, c := range s.Cells {
		at := span{c.Start, c.End}
		if d.Quotes && text[c.Start] == '"' {
			at = span{c.Start + 1, c.End - 1}
			if inner := text[at.start:at.end]; bytes.IndexByte(inner, '"') >= 0 || bytes.IndexByte(inner, '\r') >= 0 {
				s.flush(text, n)
				s.Tokens, s.Forms = append(s.Tokens, uint32(len(s.Forms))), append(s.Forms, d.value(text[c.Start:c.End]))
				n = 0
				continue
			}
		}
		s.spans[n] = at
		if n++; n == batchSize {
			s.flush(text, n)
			n = 0
		}
	}
	s.flush(text, n)
}

// AppendBetween appends text[from:to], which lies between tokens, without the
// byte-order marks of joined files. Calls must go from the start of the text to its end.
func (s *Splitter) AppendBetween(dst, text []byte, from, to uint32) []byte {
	for len(s.marks) > 0 && s.marks[0] < to {
		dst = append(dst, text[from:s.marks[0]]...)
		from, s.marks = s.marks[0]+uint32(len(Mark)), s.marks[1:]
	}
	return append(dst, text[from:to]...)
}
