package main

import (
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/tandem/tandem/stress/internal/soak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestCommand(t *testing.T) {
	// A round of this one panics, since it has no function to play.
	broken := soak.Scenario{Name: "broken", Goroutines: 3}
	for _, c := range []struct {
		args           string
		status         int
		stdout, stderr string
	}{
		{"-scenario map,intern -duration 0 -goroutines 3 -seed 7", 0, "no violation in", ""},
		{"-scenario map,broken -duration 0 -seed 7", 1, "seed 7", "go run ./stress -scenario broken -goroutines 3 -seed 7\n"},
		{"-h", 0, "bimap-freeze", ""},
		{"-scenario maps", 2, "", `no scenario "maps"`},
		{"-goroutines -1", 2, "", "-goroutines must be"},
		{"-duration -1s", 2, "", "negative"},
		{"-duration soon", 2, "", "soon"},
		{"map", 2, "", `unexpected argument "map"`},
	} {
		var stdout, stderr strings.Builder
		cmd := command{scenarios: append([]soak.Scenario{broken}, soak.Scenarios...), roundSize: 1000, stdout: &stdout, stderr: &stderr}
		status := cmd.run(strings.Fields(c.args))
		if status != c.status || !strings.Contains(stdout.String(), c.stdout) || !strings.Contains(stderr.String(), c.stderr) {
			t.Errorf("%s: status %d\n%s%s", c.args, status, &stdout, &stderr)
		}
	}
}
