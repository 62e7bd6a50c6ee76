// Package transitions reads the table of transitions in a package's comment, so that the
// schedule explorer can hold the code to it. Only builds with the tag tandem_explore use it.
package transitions

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
)

// Table is the changes of state that a protocol allows.
type Table struct{ rows []*row }

type row struct {
	text, step string
	from, to   []string
	taken      atomic.Bool
}

var columnGap = regexp.MustCompile(`\s{2,}`)

// Parse reads the rows that follow the heading "step  from  to" in a Go comment, up to the
// first line that is not indented. Columns are parted by two spaces or more, and the states
// within a column by commas. Any further column is for the reader.
func Parse(source string) *Table {
	t, inTable := new(Table), false
	for line := range strings.Lines(source) {
		text, indented := strings.CutPrefix(strings.TrimRight(line, "\r\n"), "//\t")
		columns := columnGap.Split(text, -1)
		switch {
		case !indented || len(columns) < 3:
			inTable = false
		case inTable:
			from, to := strings.Split(columns[1], ", "), strings.Split(columns[2], ", ")
			t.rows = append(t.rows, &row{text: text, step: columns[0], from: from, to: to})
		default:
			inTable = slices.Equal(columns[:3], []string{"step", "from", "to"})
		}
	}
	return t
}

// Check panics unless a row allows a step to lead from one state to another.
func (t *Table) Check(step, from, to string) {
	for _, r := range t.rows {
		if r.step == step && slices.Contains(r.from, from) && slices.Contains(r.to, to) {
			if !r.taken.Load() {
				r.taken.Store(true)
			}
			return
		}
	}
	panic(fmt.Sprintf("the package comment does not allow %q to lead from %q to %q", step, from, to))
}

// NeverTaken lists the rows that no call of Check has matched.
func (t *Table) NeverTaken() (rows []string) {
	for _, r := range t.rows {
		if !r.taken.Load() {
			rows = append(rows, r.text)
		}
	}
	return rows
}
