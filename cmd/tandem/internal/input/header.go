package input

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tandem/tandem/cmd/tandem/internal/tokens"
)

// Table says how to read files as tables.
type Table struct {
	Quotes    bool
	Delimiter byte     // 0 to find it
	NoHeader  bool     // then each of Columns is a number from 1
	Columns   []string // none for all
}

const (
	delimiters = ",;\t|"
	// maxTitles rows that are not empty may stand above a header. Without a limit, a
	// mistyped name would be looked for in the whole file.
	maxTitles = 1000
	// sampleRows show the shape of a table whose columns are not named.
	sampleRows = 50
)

// reading is a row as one delimiter splits it.
type reading struct {
	tokens.Dialect
	values []string
	end    int // in the file
}

// headerSearch looks through the first rows of a file as they come.
type headerSearch struct {
	at      int // where the next row starts
	retryAt int // how long the text must be for another look
	count   int // of rows that are not empty
	seen    []reading
	fault   *tokens.RowError // of the first row that no delimiter could split
}

// resume is given the file so far. It returns the layout and the length of what
// stands above the first row of data, or nil if it needs more.
func (h *headerSearch) resume(t *Table, text []byte, ended bool) (*tokens.Layout, int, error) {
	if len(text) < h.retryAt && !ended {
		return nil, 0, nil
	}
	lines, limit := text[:bytes.LastIndexByte(text, '\n')+1], maxTitles+1
	if len(t.Columns) == 0 {
		limit = sampleRows
	}
	for h.count < limit && h.at < len(lines) {
		readings, fault := t.readings(lines, h.at)
		if fault != nil && fault.Unclosed && !ended {
			break
		}
		if len(readings) == 0 {
			if t.NoHeader {
				return nil, 0, fault
			}
			if t.mentions(lines[h.at:]) {
				h.fault = cmp.Or(h.fault, fault)
			}
			h.at, h.count = h.at+bytes.IndexByte(lines[h.at:], '\n')+1, h.count+1 // a title can hold anything
			continue
		}
		h.at = readings[0].end
		if tokens.Blank(readings[0].values) {
			continue
		}
		if layout, head, err := t.headedBy(readings); layout != nil || err != nil {
			return layout, head, err
		}
		h.seen, h.count = append(h.seen, readings...), h.count+1
	}
	switch {
	case h.count < limit && !ended:
		// A huge row is looked at again only once it has grown by half.
		if pending := len(text) - h.at; pending > bufferSize {
			h.retryAt = len(text) + pending/2
		}
		return nil, 0, nil
	case len(lines) < len(text) && h.count < limit:
		return nil, 0, nil // the row was cut off
	case h.fault != nil && (len(t.Columns) > 0 || len(h.seen) == 0):
		return nil, 0, h.fault
	case h.count == 0:
		return &tokens.Layout{Dialect: tokens.Dialect{Delimiter: ',', Quotes: t.Quotes}}, len(lines), nil
	case len(t.Columns) == 0:
		layout, head := t.everyColumn(h.seen)
		return layout, head, nil
	}
	return nil, 0, t.missingName(h.seen)
}

// readings splits the row at text[at:] by each delimiter that can, most cells first.
func (t *Table) readings(text []byte, at int) (all []reading, fault *tokens.RowError) {
	candidates := []byte(delimiters)
	if t.Delimiter != 0 {
		candidates = []byte{t.Delimiter}
	}
	for _, delimiter := range candidates {
		d := tokens.Dialect{Delimiter: delimiter, Quotes: t.Quotes}
		values, n, err := d.Row(text[at:])
		if err == nil {
			all = append(all, reading{d, values, at + n})
		} else if err.At += at; fault == nil || err.At > fault.At {
			fault = err // the delimiter that got furthest is likely the right one
		}
	}
	slices.SortStableFunc(all, func(a, b reading) int { return len(b.values) - len(a.values) })
	if len(all) > 0 {
		fault = nil
	}
	return all, fault
}

// mentions reports whether the first line of text may be meant as the header.
func (t *Table) mentions(text []byte) bool {
	line, _, _ := bytes.Cut(text, lf)
	return len(t.Columns) == 0 || bytes.Contains(bytes.ToLower(line), []byte(strings.ToLower(t.Columns[0])))
}

// headedBy returns the layout of a table that starts with this row, if one can.
func (t *Table) headedBy(readings []reading) (_ *tokens.Layout, head int, _ error) {
	if len(t.Columns) == 0 {
		return nil, 0, nil
	}
	if t.NoHeader {
		return t.numbered(readings)
	}
	for _, row := range readings {
		if t.namesIn(row) < len(t.Columns) {
			continue
		}
		layout := &tokens.Layout{Dialect: row.Dialect, Width: len(row.values)}
		for _, name := range t.Columns {
			found := matches(row.values, name)
			if len(found) > 1 {
				return nil, 0, fmt.Errorf("columns %d and %d are both named %q", found[0]+1, found[1]+1, name)
			}
			layout.Columns = append(layout.Columns, tokens.Column{Index: found[0], Name: row.values[found[0]]})
		}
		return ordered(layout), row.end, nil
	}
	return nil, 0, nil
}

func (t *Table) numbered(readings []reading) (_ *tokens.Layout, head int, _ error) {
	first := readings[0]
	if len(readings) > 1 && len(first.values) > 1 && len(first.values) == len(readings[1].values) {
		return nil, 0, fmt.Errorf("the first row has as many %q as %q; name the one between cells with --delimiter", first.Delimiter, readings[1].Delimiter)
	}
	layout := &tokens.Layout{Dialect: first.Dialect}
	for _, name := range t.Columns {
		number, _ := strconv.Atoi(name) // the caller has checked it
		layout.Columns = append(layout.Columns, tokens.Column{Index: number - 1, Name: name})
	}
	return ordered(layout), 0, nil
}

func ordered(l *tokens.Layout) *tokens.Layout {
	slices.SortFunc(l.Columns, func(a, b tokens.Column) int { return a.Index - b.Index })
	l.Columns = slices.CompactFunc(l.Columns, func(a, b tokens.Column) bool { return a.Index == b.Index })
	return l
}

// matches returns the cells that hold name exactly, or else without case and outer spaces.
func matches(values []string, name string) []int {
	var exact, loose []int
	for i, value := range values {
		if value == name {
			exact = append(exact, i)
		} else if strings.EqualFold(strings.TrimSpace(value), strings.TrimSpace(name)) {
			loose = append(loose, i)
		}
	}
	if exact != nil {
		return exact
	}
	return loose
}

func (t *Table) namesIn(row reading) (n int) {
	for _, name := range t.Columns {
		n += min(1, len(matches(row.values, name)))
	}
	return n
}
