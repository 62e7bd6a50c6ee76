package api

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"
)

var record = flag.Bool("record", false, "add what is new to released.txt, for good")

func TestTheAPIIsAsReleased(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	text, err := os.ReadFile("released.txt")
	if err != nil {
		t.Fatal(err)
	}
	released, now := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\r' || r == '\n' }), surface(t, "..")
	for _, line := range released {
		if _, found := slices.BinarySearch(now, line); !found {
			t.Errorf("removed or changed, which would break its users: %s", line)
		}
	}
	if *record && !t.Failed() {
		if err := os.WriteFile("released.txt", []byte(strings.Join(now, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range now {
		if !slices.Contains(released, line) {
			t.Errorf(`new; run "make api" to release it for good: %s`, line)
		}
	}
}
