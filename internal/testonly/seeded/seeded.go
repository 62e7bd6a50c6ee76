// Package seeded gives random tests a seed that can be replayed. It stands apart from
// testkit, which imports the containers, so that the packages beneath them can use it.
package seeded

import (
	"math/rand/v2"
	"os"
	"strconv"
	"testing"
)

// Rand returns a generator, and logs its seed. TANDEM_SEED repeats a run.
func Rand(t *testing.T) *rand.Rand {
	t.Helper()
	seed, err := strconv.ParseUint(os.Getenv("TANDEM_SEED"), 10, 64)
	if err != nil {
		seed = rand.Uint64()
	}
	t.Logf("TANDEM_SEED=%d", seed)
	return rand.New(rand.NewPCG(seed, 0))
}
