package main

import (
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const root = "../.."

func TestEveryMutantStillApplies(t *testing.T) {
	for _, m := range mutants {
		if _, err := m.apply(root); err != nil {
			t.Error(err)
		}
	}
}

func TestTextThatIsGoneOrAmbiguousIsRefused(t *testing.T) {
	for _, right := range []string{"no such line", "return"} {
		if _, err := (mutant{file: "table/table.go", right: right}).apply(root); err == nil {
			t.Errorf("%q was replaced", right)
		}
	}
}
