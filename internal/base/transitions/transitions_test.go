package transitions

import (
	"slices"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const comment = "// Text.\n//\n//\tother  table  here\n//\topen  shut  ajar\n//\n" +
	"//\tstep  from  to  why\r\n//\topen  shut, half open  open  to pass\r\n//\tclose  open  shut\r\n//\n//\tlater  x  y\n"

func TestOnlyTheTableOfTransitionsCounts(t *testing.T) {
	table := Parse(comment)
	allows := func(step, from, to string) (ok bool) {
		defer func() { ok = recover() == nil }()
		table.Check(step, from, to)
		return
	}
	if !allows("open", "half open", "open") || allows("open", "shut", "ajar") || allows("close", "shut", "open") || allows("later", "x", "y") {
		t.Errorf("wrong rows: %q", table.NeverTaken())
	}
	if got := table.NeverTaken(); !slices.Equal(got, []string{"close  open  shut"}) {
		t.Errorf("never taken: %q", got)
	}
}
