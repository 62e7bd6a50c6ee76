package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
)

func (sh *shell) stats(stdin string, args ...string) (s console.Summary) {
	sh.Helper()
	sh.must(json.Unmarshal([]byte(sh.ok(stdin, append([]string{"stats", "--json"}, args...)...)), &s))
	return s
}

func counts(s console.Summary) string {
	return fmt.Sprint(s.Files, s.InputBytes, s.Lines, s.Tokens, s.Distinct, s.BytesBefore, s.BytesAfter, s.Top)
}

func TestStatsCounts(t *testing.T) {
	sh := newShell(t)
	const text = "to be\r\n\r\nor not to be"
	sh.equal(counts(sh.stats(text, "--words", "--top", "3")), "1 21 3 6 4 13 9 [{be 2 false} {to 2 false} {not 1 false}]")
	sh.equal(counts(sh.stats(text, "--top", "0")), "1 21 3 3 3 17 17 []")
	sh.equal(counts(sh.stats(text, "--top", "0", "--raw")), "1 21 3 3 3 19 19 []")
	sh.equal(counts(sh.stats("")), "1 0 0 0 0 0 0 []")
	if out := sh.ok("", "stats"); !strings.Contains(out, "tokens    0\n") || strings.Contains(out, "NaN") {
		t.Errorf("no input gave\n%s", out)
	}
}

func TestStatsAgreeWithAMapForAnyJobs(t *testing.T) {
	sh, text := newShell(t), prose(t, 200_000)
	sh.save("in", text)
	for _, jobs := range []string{"1", "7"} {
		want := map[string]int64{}
		for _, word := range strings.Fields(text) {
			want[word]++
		}
		if jobs != "1" {
			sh.detectRaces()
		}
		s := sh.stats("", "in", "--words", "--top", "1000000", "--jobs", jobs)
		sh.equal(fmt.Sprint(s.Tokens, s.Distinct, len(s.Top)), fmt.Sprint(200_000, len(want), len(want)))
		for _, c := range s.Top {
			if c.Count != want[c.Token] {
				t.Fatalf("%s came %d times, not %d", c.Token, want[c.Token], c.Count)
			}
			delete(want, c.Token)
		}
		if s.MemoryAfter < s.BytesAfter+4*s.Tokens || s.MemoryAfter > s.MemoryBefore {
			t.Errorf("memory went from %d to %d", s.MemoryBefore, s.MemoryAfter)
		}
	}
}

func TestStatsEscapesWhatCouldDriveATerminal(t *testing.T) {
	sh := newShell(t)
	const text = "\x1b[2J\n\x7f\u009b\n\xfe\n\xff\n"
	for _, format := range []string{"--json=false", "--json"} {
		out := strings.ReplaceAll(sh.ok(text, "stats", "--raw", format), "\n", "")
		if strings.ContainsFunc(out, unicode.IsControl) || !utf8.ValidString(out) || !strings.Contains(out, "[2J") {
			t.Errorf("%s printed %q", format, out)
		}
	}
	sh.equal(fmt.Sprint(sh.stats(text, "--raw").Top), "[{\x1b[2J 1 false} {\x7f\u009b 1 false} {\"\\xfe\" 1 true} {\"\\xff\" 1 true}]")
}
