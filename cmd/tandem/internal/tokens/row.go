package tokens

import (
	"bytes"
	"strings"
)

// Dialect is how a table is written. Rows end in LF or CRLF.
type Dialect struct {
	Delimiter byte
	Quotes    bool // as in RFC 4180; otherwise a quote is text like any other
}

// RowError is a fault in a table.
type RowError struct {
	At       int // where in the text the cell or row at fault starts
	Reason   string
	Unclosed bool // more text might mend it
}

func (e *RowError) Error() string { return e.Reason }

// Mark is the byte-order mark, which joined files have at the start of a line.
const Mark = "\ufeff"

// cellEnd returns the end of the cell at text[at:], which is at a delimiter or
// a row's end. The text ends in LF.
func (d Dialect) cellEnd(text []byte, at int) (int, *RowError) {
	if d.Quotes && text[at] == '"' {
		return d.quotedEnd(text, at)
	}
	for i := at; ; i++ {
		switch c := text[i]; {
		case c == d.Delimiter:
			return i, nil
		case c == '\n' && i > at && text[i-1] == '\r':
			return i - 1, nil
		case c == '\n':
			return i, nil
		case c == '"' && d.Quotes:
			return 0, &RowError{At: at, Reason: "a cell holds a quote but does not start with one; quote the cell and double the quote"}
		}
	}
}

func (d Dialect) quotedEnd(text []byte, at int) (int, *RowError) {
	for i := at + 1; ; i++ {
		n := bytes.IndexByte(text[i:], '"')
		if n < 0 {
			return 0, &RowError{At: at, Reason: "the quote that opens on this line is never closed", Unclosed: true}
		}
		i += n + 1
		if c := text[i]; c == d.Delimiter || c == '\n' || c == '\r' && text[i+1] == '\n' {
			return i, nil
		} else if c != '"' {
			return 0, &RowError{At: at, Reason: "the quote that opens on this line is not closed at the end of a cell; a quote within a cell must be doubled"}
		}
	}
}

// afterRow returns where the next row starts, given the end of a row's last cell.
func afterRow(text []byte, end int) int {
	if text[end] == '\r' {
		end++
	}
	return end + 1
}

// Row returns the values of the first row of a text that ends in LF, and its length.
func (d Dialect) Row(text []byte) (values []string, n int, _ *RowError) {
	for at := len(text) - len(bytes.TrimPrefix(text, []byte(Mark))); ; {
		end, err := d.cellEnd(text, at)
		if err != nil {
			return nil, 0, err
		}
		values = append(values, d.value(text[at:end]))
		if text[end] != d.Delimiter {
			return values, afterRow(text, end), nil
		}
		at = end + 1
	}
}

// CRLF in a cell reads as LF, so that a table has the same ids with either line end.
var unescaper = strings.NewReplacer(`""`, `"`, "\r\n", "\n")

func (d Dialect) value(cell []byte) string {
	if d.Quotes && len(cell) > 0 && cell[0] == '"' {
		return unescaper.Replace(string(cell[1 : len(cell)-1]))
	}
	return string(cell)
}

// Cell returns a value as it must be written to read back equal, or false if
// the dialect has no way to write it.
func (d Dialect) Cell(value string) (string, bool) {
	plain := !strings.HasPrefix(value, Mark)
	for i := 0; plain && i < len(value); i++ {
		c := value[i]
		plain = c != d.Delimiter && c != '\n' && (c != '\r' && c != '"' || !d.Quotes)
	}
	if !d.Quotes {
		return value, plain && !strings.HasSuffix(value, "\r")
	}
	if plain && value != "" { // alone in its row, an empty cell would be an empty line
		return value, true
	}
	return `"` + strings.ReplaceAll(value, `"`, `""`) + `"`, true
}

// RowsEnd returns the length of text up to and with its last row end, or 0, and
// whether the text ends within quotes. open says whether it starts within them.
// It only counts quotes, which is right up to the first fault; splitting finds that.
func (d Dialect) RowsEnd(text []byte, open bool) (n int, endsOpen bool) {
	odd := func(part []byte) bool { return d.Quotes && bytes.Count(part, []byte{'"'})%2 == 1 }
	endsOpen = open != odd(text)
	for open = endsOpen; ; {
		i := bytes.LastIndexByte(text, '\n')
		if i < 0 {
			return 0, endsOpen
		}
		if open = open != odd(text[i:]); !open {
			return i + 1, endsOpen
		}
		text = text[:i]
	}
}
