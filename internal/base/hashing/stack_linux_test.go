package hashing_test

import (
	"os"
	"os/exec"
	"testing"

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

//go:noinline
func beneath(frames int, f func()) {
	if frames == 0 {
		f()
		return
	}
	beneath(frames-1, f)
}

// A call to a Hasher hides a stack address from the runtime for a moment. Pointer
// checks, which -race turns on, add calls, and a call can move the stack.
func TestAHiddenKeySurvivesAGrowingStack(t *testing.T) {
	const fence = "efence=1" // makes any use of an old stack fault
	if os.Getenv("GODEBUG") != fence {
		if testing.Short() {
			t.Skip("an emulator cannot run the test binary again")
		}
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "GODEBUG="+fence)
		if out, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%.1500s", err, out)
		}
		return
	}
	identity := hashing.New(nil, hashing.Adapt[[3]int](testkit.Hooked[[3]int]{}))
	hash := func(key [3]int) uint64 { return identity.Hash(typed.To(&key)) }
	key := [3]int{1, 2, 3}
	want := hash(key)
	for frames := range 300 {
		got := make(chan uint64)
		go beneath(frames, func() { got <- hash(key) })
		if <-got != want {
			t.Fatalf("the hash changed beneath %d frames", frames)
		}
	}
}
