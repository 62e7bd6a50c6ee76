//go:build tandem_explore

package explore

import (
	"flag"
	"iter"
	"maps"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/tandem/tandem/internal/lockfree/pairs"
	"github.com/tandem/tandem/internal/lockfree/table"
	"github.com/tandem/tandem/internal/testonly/model"
	"github.com/tandem/tandem/stress/internal/sched"
)

var (
	deep   = flag.Bool("deep", false, "allow the smaller scenarios one more preemption, and try more hashes, programs and schedules")
	replay = flag.String("replay", "", "run only this `schedule` of the subtest chosen by -run, and list its steps")
)

func TestMain(m *testing.M) {
	debug.SetGCPercent(800) // the live heap is tiny, and every run is garbage
	goleak.VerifyTestMain(m)
}

// depth picks a size for the usual run or the deep one.
func depth(usual, deeper int) int {
	if *deep {
		return deeper
	}
	return usual
}

// tally is a test's figures.
type tally struct {
	schedules, stalls, longestGap, longestRead int
}

func newTally(t *testing.T) *tally {
	sum := new(tally)
	t.Cleanup(func() {
		t.Logf("total: %d schedules, %d with a stall; longest stretch without a write returning, %d steps; longest wait-free read, %d steps",
			sum.schedules, sum.stalls, sum.longestGap, sum.longestRead)
	})
	return sum
}

func (sum *tally) add(tr *trial) {
	sum.schedules++
	if tr.sched.Stalled() {
		sum.stalls++
	}
	sum.longestGap = max(sum.longestGap, tr.sched.LongestGap())
	for i := range tr.history.returned {
		if c := &tr.history.returned[i]; c.Steps > sum.longestRead && isWaitFree(c.op.Kind) {
			sum.longestRead = c.Steps
		}
	}
}

// eachScenario tries the scenarios under a number of seeds.
func eachScenario(t *testing.T, seeds int, f func(*trial)) {
	for _, sc := range scenarios {
		for _, in := range sc.in {
			for seed := range seeds {
				sc.try(t, in, sc.firstSeed(in)+seed, f)
			}
		}
	}
}

func TestScenariosReachWhatTheyClaim(t *testing.T) {
	for _, sc := range scenarios {
		sc.try(t, sc.in[0], sc.firstSeed(sc.in[0]), func(tr *trial) {
			missing, shards := slices.Clone(sc.reaches), []int(nil)
			if sc.splits {
				missing = append(missing, "a split")
			}
			reached := func(name string) { missing = slices.DeleteFunc(missing, func(m string) bool { return m == name }) }
			tr.onRace = func(inside inspected) {
				if shards = append(shards, inside.Shards()); len(shards)%2 == 0 && shards[len(shards)-1] > shards[0] {
					reached("a split")
				}
			}
			tr.sched.Observe = func(g int, _ bool) {
				if g != sched.Nobody {
					for _, frame := range stack() {
						reached(shortName(frame))
					}
				}
			}
			tr.explore(new(tally), func(yield func(sched.Policy) bool) {
				for policy := range sched.Exhaustive(1, false) {
					if len(missing) == 0 || !yield(policy) {
						return
					}
				}
			})
			if len(missing) > 0 {
				tr.t.Errorf("no schedule reaches %s", strings.Join(missing, " or "))
			}
		})
	}
}

// deepenUpTo is the most schedules that a scenario may have for -deep to allow it one more
// preemption. That multiplies them by some tens, so the largest scenarios would take hours.
const deepenUpTo = 10_000

func TestEverySchedule(t *testing.T) {
	sum := newTally(t)
	eachScenario(t, 1, func(tr *trial) {
		before := sum.schedules
		tr.explore(sum, sched.After(tr.opening(), sched.Exhaustive(tr.preemptions, false)))
		if *deep && *replay == "" && tr.preemptions < 3 && sum.schedules-before <= deepenUpTo {
			tr.explore(sum, sched.After(tr.opening(), sched.Exhaustive(tr.preemptions+1, false)))
		}
	})
}

// Another seed puts the keys in other groups and shards, and turns round the
// order in which records are owned.
func TestOtherHashes(t *testing.T) {
	sum := newTally(t)
	eachScenario(t, depth(4, 16), func(tr *trial) { tr.explore(sum, sched.Exhaustive(1, false)) })
}

// Each CAS is checked against the tables in the package comments. This checks the converse.
func TestEveryDocumentedTransitionHappens(t *testing.T) {
	missing := func() []string { return append(table.Transitions.NeverTaken(), pairs.Transitions.NeverTaken()...) }
	for _, sc := range scenarios {
		if len(missing()) > 0 {
			sc.try(t, sc.in[0], sc.firstSeed(sc.in[0]), func(tr *trial) { tr.explore(new(tally), sched.Exhaustive(tr.preemptions, false)) })
		}
	}
	if rows := missing(); len(rows) > 0 && !strings.Contains(flag.Lookup("test.run").Value.String(), "/") {
		t.Errorf("no schedule takes these transitions:\n%s", strings.Join(rows, "\n"))
	}
}

func times(n int, policy func() sched.Policy) iter.Seq[sched.Policy] {
	return func(yield func(sched.Policy) bool) {
		for i := 0; i < n && yield(policy()); i++ {
		}
	}
}

func TestNoLivelock(t *testing.T) {
	sum := newTally(t)
	eachScenario(t, 2, func(tr *trial) {
		r := rand.New(rand.NewPCG(1, 1))
		tr.explore(sum, times(depth(1000, 5000), func() sched.Policy { return sched.Lockstep(r) }))
	})
}

var families = map[string][]*container{
	"map":    {plainMap, twinMap, filteredMap, watched(twinMap, false)},
	"bimap":  {plainBimap, twinBimap, filteredBimap, watched(twinBimap, false)},
	"pool":   {pool},
	"intern": {interner, numberInterner, limitedInterner(3, 0), limitedInterner(0, 7), limitedInterner(1000, 1<<20)},
}

func randomScenario(r *rand.Rand, family string) *scenario {
	sc := &scenario{name: family, on: families[family][r.IntN(len(families[family]))]}
	keys := 2 + r.IntN(1+r.IntN(7))
	calls := func(n int) (list ops) {
		for range n {
			op := sc.on.spec.Random(r, keys)
			if r.IntN(16) == 0 && sc.on != pool { // a loop over a pool is not one instant
				op = model.Op{Kind: model.Contents, Inverse: op.Inverse}
			}
			list = append(list, op)
		}
		return list
	}
	sc.setup = calls(r.IntN(2 * keys))
	for range 3 + r.IntN(3) {
		sc.race = append(sc.race, calls(1+r.IntN(4)))
	}
	return sc
}

func TestRandomPrograms(t *testing.T) {
	sum := newTally(t)
	for _, family := range slices.Sorted(maps.Keys(families)) {
		for seed := 1; seed <= depth(200, 1000); seed++ {
			r := rand.New(rand.NewPCG(uint64(seed), 1))
			randomScenario(r, family).try(t, settings[r.IntN(len(settings))], seed, func(tr *trial) {
				tr.explore(sum, times(10, func() sched.Policy { return sched.Lockstep(r) }))
				length := len(tr.sched.Schedule())
				tr.explore(sum, times(40, func() sched.Policy { return sched.Priorities(r, length) }))
			})
		}
	}
}
