package input

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
	"github.com/tandem/tandem/cmd/tandem/internal/tokens"
)

// missingName lists the names in the row that is likeliest to be the header.
func (t *Table) missingName(seen []reading) error {
	if len(seen) == 0 {
		return fmt.Errorf("no column is named %q, and no row is valid CSV", t.Columns[0])
	}
	best := likelyHeader(seen)
	for _, row := range seen {
		if t.namesIn(row) > t.namesIn(best) {
			best = row
		}
	}
	const most = 100
	var names []string
	for _, value := range best.values[:min(most, len(best.values))] {
		names = append(names, console.Short(value, 40))
	}
	if len(best.values) > most {
		names = append(names, "...")
	}
	lacked := t.Columns[slices.IndexFunc(t.Columns, func(name string) bool { return matches(best.values, name) == nil })]
	advice := ""
	if _, err := strconv.Atoi(lacked); err == nil {
		advice = "; --no-header takes columns by number"
	} else if len(names) == 1 && t.Delimiter == 0 {
		advice = "; --delimiter names another separator"
	} else if !utf8.ValidString(strings.Join(best.values, "")) {
		advice = "; the header is not UTF-8, so name its encoding with --encoding"
	}
	return fmt.Errorf("no column is named %q; there are: %s%s", lacked, strings.Join(names, ", "), advice)
}

// likelyHeader returns the first row of the commonest shape that is mostly filled in.
// A title is narrower than its table, or is padded with empty cells.
func likelyHeader(seen []reading) reading {
	type shape struct {
		tokens.Dialect
		width int
	}
	shapeOf := func(r reading) shape { return shape{r.Dialect, len(r.values)} }
	votes, best := map[shape]int{}, shapeOf(seen[0])
	for _, row := range seen {
		s := shapeOf(row)
		// Every row has one cell by the wrong delimiters, so that wins only against a rarity.
		if votes[s] += min(s.width*s.width, 4); votes[s] > votes[best] || votes[s] == votes[best] && s.width > best.width {
			best = s
		}
	}
	shaped := slices.DeleteFunc(slices.Clone(seen), func(r reading) bool { return shapeOf(r) != best })
	for _, row := range shaped {
		// The first cell may be empty, above a column of row numbers.
		if empty := len(slices.DeleteFunc(slices.Clone(row.values[1:]), func(v string) bool { return v != "" })); 2*empty < len(row.values) {
			return row
		}
	}
	return shaped[0]
}

func (t *Table) everyColumn(seen []reading) (_ *tokens.Layout, head int) {
	header := likelyHeader(seen)
	layout := &tokens.Layout{Dialect: header.Dialect, Ragged: true}
	for i, name := range header.values {
		if t.NoHeader {
			name = strconv.Itoa(i + 1)
		}
		layout.Columns = append(layout.Columns, tokens.Column{Index: i, Name: name})
	}
	if t.NoHeader {
		return layout, 0
	}
	layout.Width = len(header.values)
	return layout, header.end
}
