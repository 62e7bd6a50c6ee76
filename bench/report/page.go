package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
)

// A selection is rows of one section, by the starts of their labels; none means all.
type selection struct {
	section string
	labels  []string
}

func of(section string, labels ...string) selection { return selection{section, labels} }

// answer is a line of the page's first table: the lowest and highest ratio of some rows.
type answer struct {
	label, peer string
	from        selection
}

var answers = []answer{
	{"interning columns of 2,000 to 40,000 distinct strings", "xsync", of("columns", "six columns")},
	{"`Frozen.Lookup` in those columns", "an unlocked Go map", of("columns", "`Frozen.Lookup` of")},
	{"interning among 300,000 to 4 million strings, one a call", "the best concurrent map", of("interner", "source, from empty, single", "wide, from empty, single")},
	{"the same in batches", "the best concurrent map", of("interner", "source, from empty, batches", "wide, from empty, batches", "wide, all hits")},
	{"a bimap that is only read", "an RWMutex and two maps", of("bimap", "1,000 pairs, no writes", "1 million pairs, no writes")},
	{"a bimap of a million pairs, 1 to 50% writes", "the same", of("bimap", "1 million pairs, 1%", "1 million pairs, 10%", "1 million pairs, 50%")},
	{"a bimap of a thousand pairs, 1% writes", "the same", of("bimap", "1,000 pairs, 1%")},
	{"a bimap of a thousand pairs, 10 to 50% writes", "the same", of("bimap", "1,000 pairs, 10%", "1,000 pairs, 50%")},
	{"a bimap of UUIDs that come and go", "the same", of("sessions", "a session")},
	{"a map of short strings, 0 to 50% writes", "xsync", of("map", "geometric mean of 8")},
	{"map lookups by UUID, address, digest, pointer or short text", "xsync", of("keys", "UUID", "`[16]", "`netip", "`[2]", "text", "a 32", "a pointer", "a named")},
	{"map lookups by integer, interface, long path or struct of strings", "xsync", of("keys", "`int`", "a struct", "an interface", "a path")},
	{"`Compute` as a counter", "xsync", of("compute", "Compute")},
	{"gets and inserts in a multi-index table", "statedb", of("table", "get by", "insert")},
}

// charts are drawn beside the page, under these names.
var charts = []struct {
	title string
	from  selection
}{
	{"Interner: throughput beside the best peer", of("interner", "source", "wide", "integers")},
	{"Bimap: throughput beside an RWMutex and two maps", of("bimap", "1,000 pairs", "1 million pairs")},
	{"Map: Load among 10,000 keys, beside xsync v4", of("keys", "UUID", "`", "text", "a")},
}

// details are the page's other tables.
var details = map[string][]selection{
	"interners": {of("interner", "memory", "the same"), of("interners"), of("pauses", "LoadNoCopy"), of("scaling", "filling, every")},
	"maps": {
		of("sessions", "filling", "the same", "a new"), of("bimap", "memory"), of("map", "geometric mean of a", "memory"),
		of("compute", "Compute as a counter, 500", "filling"),
		of("pauses", "map:", "the slowest", "one such"),
	},
	"columns":    {of("columns")},
	"contention": {of("contention")},
	"table":      {of("table")},
	"compile":    {of("compile", "a ")},
}

// measured is a row and what its rounds came to.
type measured struct {
	row
	summary
}

// results is the rounds of each section that was run.
type results map[string][]round

func (all results) pick(from ...selection) (picked []measured) {
	for _, sel := range from {
		s := headlines[slices.IndexFunc(headlines, func(s section) bool { return s.name == sel.section })]
		for _, m := range s.measure(all[s.name]) {
			if sel.labels == nil || slices.ContainsFunc(sel.labels, func(start string) bool { return strings.HasPrefix(m.label, start) }) {
				picked = append(picked, m)
			}
		}
	}
	return picked
}

// pageMatrix is the one matrix that the page has.
const pageMatrix = "cache-hits"

func (all results) have(from ...selection) bool {
	return !slices.ContainsFunc(from, func(sel selection) bool { return all[sel.section] == nil })
}

// publish rewrites those of the page's tables and charts whose sections have all been run.
// They show what was measured, and no target.
func (all results) publish(page string) (err error) {
	if !slices.ContainsFunc(answers, func(a answer) bool { return !all.have(a.from) }) {
		err = rewrite(page, "answers", all.answer())
	}
	for name, from := range details {
		if all.have(from...) {
			err = cmp.Or(err, rewrite(page, name, markdown(cells(all.pick(from...)))))
		}
	}
	for _, c := range charts {
		if all.have(c.from) {
			err = cmp.Or(err, os.WriteFile(chartPath(page, c.from.section), svg(c.title, all.pick(c.from)), 0o644))
		}
	}
	return err
}

func (all results) answer() string {
	lines := [][]string{{"for", "tandem's throughput is", "that of"}}
	for _, a := range answers {
		var ratios []float64
		for _, m := range all.pick(a.from) {
			ratios = append(ratios, m.ratio.median)
		}
		span := slices.Compact([]string{fmt.Sprintf("%.1f", slices.Min(ratios)), fmt.Sprintf("%.1f", slices.Max(ratios))})
		lines = append(lines, []string{a.label, strings.Join(span, " to ") + " times", a.peer})
	}
	return markdown(lines)
}
