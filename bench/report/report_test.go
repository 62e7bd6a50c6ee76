package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func rounds(outputs ...string) (all []round) {
	for _, out := range outputs {
		r := round{}
		r.parse(out)
		all = append(all, r)
	}
	return all
}

var sample = section{name: "s", chart: "a < b", rows: []row{{label: "x & y", matches: vs("X/impl=*", "us", "near", "far"), target: 3}}}

var sampleRounds = rounds(
	"BenchmarkX/impl=us-2 \t 5 \t 10 ns/op\nBenchmarkX/impl=near-2 5 20 ns/op 3 B/entry\nBenchmarkX/impl=far-2 1 90 ns/op\nPASS\n",
	"BenchmarkX/impl=us 5 20 ns/op\nBenchmarkX/impl=near 5 50 ns/op\n",
	"BenchmarkX/impl=us 5 10 ns/op\nBenchmarkX/impl=near 5 40 ns/op\n",
)

func TestRatiosAreTakenWithinARoundAgainstTheBestPeer(t *testing.T) {
	if table := sample.table(sampleRounds); !strings.Contains(table, "| 40.0 near | 2.50 (2.00–4.00) | 3 **missed** |") {
		t.Error(table)
	}
}

func TestACostIsOursOverThePeersAndHasACeiling(t *testing.T) {
	for target, want := range map[float64]string{0: "", 0.3: "≤ 0.3× **missed**", 0.4: "≤ 0.4×"} {
		s := section{rows: []row{{matches: vs("X/impl=*", "us", "near"), cost: true, target: target}}}
		table := strings.Join(strings.Fields(s.table(sampleRounds)), " ")
		if !strings.Contains(table, "tandem over peer") || !strings.HasSuffix(table, strings.TrimSpace("| 0.40 (0.25–0.50) | "+want)+" |") {
			t.Errorf("target %g: %s", target, table)
		}
	}
}

func TestADistantPeerRunsOnce(t *testing.T) {
	if first, later := sample.cases(nil), sample.cases(sampleRounds[:1]); len(first) != 3 || !slices.Equal(later, []string{"X/impl=near", "X/impl=us"}) {
		t.Errorf("first round %v, later %v", first, later)
	}
}

func TestChartIsWellFormed(t *testing.T) {
	var chart struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal(sample.svg(sampleRounds), &chart); err != nil || !slices.Contains(chart.Texts, "x & y") {
		t.Errorf("texts %q, error %v", chart.Texts, err)
	}
}

func TestPageHasAPlaceForEveryTable(t *testing.T) {
	text, err := os.ReadFile("../../docs/performance.md")
	if err != nil {
		t.Fatal(err)
	}
	page := filepath.Join(t.TempDir(), "page.md")
	if err := os.WriteFile(page, text, 0o644); err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, s := range headlines {
		names = append(names, s.name)
	}
	for _, m := range matrices {
		names = append(names, m.name)
	}
	for _, name := range names {
		if err := rewrite(page, name, "fresh table\n"); err != nil {
			t.Error(err)
		}
	}
	if text, _ = os.ReadFile(page); strings.Count(string(text), "fresh table") != len(names) {
		t.Errorf("not every table was rewritten:\n%s", text)
	}
}
