package main

import (
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestDirectionsAgreeOnItsOwnSource(t *testing.T) {
	var out strings.Builder
	if err := run(&out, ".", 20_000); err != nil || !strings.Contains(out.String(), "directions agree") {
		t.Errorf("error %v, output:\n%s", err, &out)
	}
	if err := run(&out, t.TempDir(), 1); err == nil {
		t.Error("an empty directory gave no error")
	}
}
