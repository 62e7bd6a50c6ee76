package main

import (
	"fmt"
	"math"
	"os"
	"strings"
	"unicode/utf8"
)

// figure keeps three digits.
func figure(v float64) string {
	if v == 0 {
		return "0"
	}
	return fmt.Sprintf("%.*f", min(2, max(0, 2-int(math.Floor(math.Log10(math.Abs(v)))))), v)
}

// markdown aligns the columns, so that a table also reads well on a terminal.
func markdown(rows [][]string) string {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var b strings.Builder
	for n, row := range rows {
		for i, cell := range row {
			fmt.Fprintf(&b, "| %-*s ", widths[i], cell)
		}
		b.WriteString("|\n")
		if n == 0 {
			for _, width := range widths {
				b.WriteString("|" + strings.Repeat("-", width+2))
			}
			b.WriteString("|\n")
		}
	}
	return b.String()
}

func (s section) table(rounds []round) string {
	rows := [][]string{{"case", "tandem", "best peer", "ratio (range)", "target"}}
	if s.rows[0].cost {
		rows[0][3] = "tandem over peer (range)"
	}
	for _, r := range s.rows {
		sum := r.summarise(rounds)
		cells := []string{r.label, figure(sum.ours.median) + " " + r.unit(), "", "", ""}
		if len(r.matches[0].peers) > 0 {
			cells[2] = figure(sum.theirs.median) + " " + sum.peer
			cells[3] = fmt.Sprintf("%s (%s–%s)", figure(sum.ratio.median), figure(sum.ratio.low), figure(sum.ratio.high))
		}
		if r.atMost > 0 {
			cells[4] = fmt.Sprintf("≤ %g", r.atMost)
		} else if r.target > 0 && r.cost {
			cells[4] = fmt.Sprintf("≤ %g×", r.target)
		} else if r.target > 0 {
			cells[4] = fmt.Sprint(r.target)
		}
		if !r.met(sum) {
			cells[4] += " **missed**"
		}
		rows = append(rows, cells)
	}
	return markdown(rows)
}

// matrix is a table of plain values from one run: a case for each line and column.
type matrix struct {
	name    string
	columns []string
	lines   []line
}

// line's pattern has a * where a column's name goes.
type line struct{ label, pattern, metric string }

func (l line) with(column string) string { return strings.ReplaceAll(l.pattern, "*", column) }

func (m matrix) cases() (names []string) {
	for _, l := range m.lines {
		for _, column := range m.columns {
			names = append(names, l.with(column))
		}
	}
	return names
}

func (m matrix) table(in round) string {
	rows := [][]string{append([]string{"case"}, m.columns...)}
	for _, l := range m.lines {
		cells := []string{l.label}
		for _, column := range m.columns {
			cells = append(cells, figure(in[l.with(column)][l.metric]))
		}
		rows = append(rows, cells)
	}
	return markdown(rows)
}

// rewrite replaces what stands between a table's two markers in a page.
func rewrite(page, name, table string) error {
	text, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	begin, end := "<!-- table: "+name+" -->\n", "<!-- end -->"
	before, rest, found := strings.Cut(string(text), begin)
	_, after, closed := strings.Cut(rest, end)
	if !found || !closed {
		return fmt.Errorf("%s has no place marked for the table %q", page, name)
	}
	return os.WriteFile(page, []byte(before+begin+"\n"+table+"\n"+end+after), 0o644)
}
