//go:build tandem_explore

package explore

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/testonly/model"
	"github.com/tandem/tandem/stress/internal/sched"
)

// A stalled goroutine takes no step until the others have finished and an audit
// has read the whole container, so to them it has stopped for good. It is then
// let go, which also tests the latest possible helper.

func TestStallInEveryScenario(t *testing.T) {
	sum := newTally(t)
	eachScenario(t, depth(1, 2), func(tr *trial) { tr.explore(sum, sched.Exhaustive(min(1, tr.preemptions-1), true)) })
}

// Each rival wants the victim's key and value, makes the container grow, and
// does whatever else a stopped goroutine could get in the way of.
var (
	mapRivals = rivals(ops{swap(0, 3), loadAndDelete(0), compute(1, 3)},
		each(model.Store, 2, 7), ops{contents, clearAll, swap(0, 4)})
	bimapRivals = rivals(ops{forcePut(0, 3), forcePut(3, 1), freeze, insertAll(4, 4, 0, 1), remove(0), compute(1, 1)},
		each(model.ForcePut, 4, 7), ops{freeze, replace(1, 0), clearAll, put(0, 1)})
	internRivals = rivals(ops{add(0), add(2), addBatch(8, 1, 0)},
		each(model.Insert, 3, 8), ops{freeze, reset, add(0)})
)

// rivals lets each of the openings go first, since the first may finish the
// victim's work and leave the others nothing to meet.
func rivals(openings ops, rest ...ops) (all []ops) {
	for i := range openings {
		all = append(all, slices.Concat(openings[i:], openings[:i], slices.Concat(rest...)))
	}
	return all
}

func TestStallInEveryOperation(t *testing.T) {
	sum := newTally(t)
	for _, c := range []struct {
		name   string
		on     *container
		only   model.Kind
		setups []ops
		rivals []ops
	}{
		{"map", plainMap, "", []ops{nil, {swap(2, 2)}, {swap(0, 1)}}, mapRivals},
		{"map-func", filteredMap, model.CompareAndDelete, []ops{{swap(0, 1)}}, mapRivals},
		{"bimap", plainBimap, "", []ops{nil, {insert(2, 2)}, {insert(0, 1)}, two}, bimapRivals},
		{"bimap-func", filteredBimap, model.DeletePair, []ops{{insert(0, 1)}}, bimapRivals},
		{"pool", pool, "", []ops{nil, {acquire(1), acquire(0)}, each(model.Acquire, 1, 4)}, rivals(ops{lookup(0), acquire(0), release(1), acquire(5)})},
		{"intern", interner, "", []ops{nil, {add(0)}, {add(1)}}, internRivals},
		{"intern-limited", limitedInterner(6, 12), "", []ops{nil, {add(1)}}, internRivals},
		{"intern-values", numberInterner, "", []ops{nil, {add(0)}, {add(1)}}, internRivals},
	} {
		for _, victim := range victims(c.on, c.only) {
			for i, setup := range c.setups {
				for j, rival := range c.rivals {
					name := fmt.Sprintf("%s-%s-%d-%d-%d", c.name, victim.Kind, victim.Then, i, j)
					sc := &scenario{name: name, on: c.on, setup: setup, race: []ops{{victim}, rival}}
					for _, in := range settings {
						sc.try(t, in, 1, func(tr *trial) { tr.explore(sum, onlyFirstStalls(tr)) })
					}
				}
			}
		}
	}
}

// victims is a call of each method on key 0 and value 1.
func victims(on *container, only model.Kind) (calls ops) {
	kinds := slices.Compact(slices.Sorted(slices.Values(append([]model.Kind{model.Contents}, on.spec.Kinds...))))
	if on == pool { // a loop over a pool is not one instant
		kinds = slices.DeleteFunc(kinds, func(k model.Kind) bool { return k == model.Contents })
	}
	if only != "" {
		kinds = []model.Kind{only}
	}
	for _, kind := range kinds {
		op := model.Op{Kind: kind, Value: 1, Old: 1, Keys: []int{0, 1}, Values: []int{1, 0}, Then: concurrent.Store}
		calls = append(calls, op)
		if kind == model.Compute || kind == model.ComputeIfPresent {
			for _, op.Then = range []concurrent.Op{concurrent.Keep, concurrent.Delete, concurrent.ForceStore} {
				calls = append(calls, op)
			}
		}
	}
	return calls
}

// onlyFirstStalls stalls goroutine a after each of its steps in turn.
func onlyFirstStalls(tr *trial) func(yield func(sched.Policy) bool) {
	return func(yield func(sched.Policy) bool) {
		if !yield(sched.Schedule{}) {
			return
		}
		steps := slices.Index(tr.sched.Schedule(), 1)
		for n := 1; n < steps && yield(append(make(sched.Schedule, n), sched.Stall)); n++ {
		}
	}
}
