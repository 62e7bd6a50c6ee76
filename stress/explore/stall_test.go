//go:build tandem_explore

package explore

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/model"
	"github.com/tandem/tandem/stress/internal/sched"
)

// A stalled goroutine takes no step until the others have finished and an audit
// has read the whole container, so to them it has stopped for good. It is then
// let go, which also tests the latest possible helper.

func TestStallInEveryScenario(t *testing.T) {
	sum := newTally(t)
	eachScenario(t, 2, func(tr *trial) { tr.explore(sum, sched.Exhaustive(depth(0, 1), true)) })
}

// Each rival wants the victim's key and value, makes the container grow, and
// does whatever else a stopped goroutine could get in the way of.
var (
	mapRival   = slices.Concat(ops{swap(0, 3), compute(1, 3)}, each(model.Store, 2, 7), ops{loadAndDelete(0), contents, clearAll, swap(0, 4)})
	bimapRival = slices.Concat(
		ops{freeze, forcePut(0, 3), forcePut(3, 1), compute(1, 2), insertAll(2, 0, 4, 4)}, each(model.ForcePut, 4, 7),
		ops{remove(0), freeze, clearAll, put(0, 1)})
	internRival = slices.Concat(ops{add(2), add(0)}, each(model.Insert, 3, 8), ops{addBatch(8, 1, 0), freeze, reset, add(0)})
)

func TestStallInEveryOperation(t *testing.T) {
	sum := newTally(t)
	for _, c := range []struct {
		name   string
		on     *container
		only   model.Kind
		setups []ops
		rival  ops
	}{
		{"map", plainMap, "", []ops{nil, {swap(2, 2)}, {swap(0, 1)}}, mapRival},
		{"map-func", filteredMap, model.CompareAndDelete, []ops{{swap(0, 1)}}, mapRival},
		{"bimap", plainBimap, "", []ops{nil, {insert(2, 2)}, {insert(0, 1)}, two}, bimapRival},
		{"bimap-func", filteredBimap, model.DeletePair, []ops{{insert(0, 1)}}, bimapRival},
		{"intern", interner, "", []ops{nil, {add(0)}, {add(1)}}, internRival},
		{"intern-limited", limitedInterner(6, 12), "", []ops{nil, {add(1)}}, internRival},
		{"intern-values", numberInterner, "", []ops{nil, {add(0)}, {add(1)}}, internRival},
	} {
		for _, victim := range victims(c.on, c.only) {
			for i, setup := range c.setups {
				name := fmt.Sprintf("%s-%s-%d-%d", c.name, victim.Kind, victim.Then, i)
				sc := &scenario{name: name, on: c.on, setup: setup, race: []ops{{victim}, c.rival}}
				for _, in := range settings[:depth(2, len(settings))] {
					sc.try(t, in, 1, func(tr *trial) { tr.explore(sum, onlyFirstStalls(tr)) })
				}
			}
		}
	}
}

// victims is a call of each method on key 0 and value 1.
func victims(on *container, only model.Kind) (calls ops) {
	kinds := slices.Compact(slices.Sorted(slices.Values(append([]model.Kind{model.Contents}, on.spec.Kinds...))))
	if only != "" {
		kinds = []model.Kind{only}
	}
	for _, kind := range kinds {
		op := model.Op{Kind: kind, Value: 1, Old: 1, Keys: []int{0, 1}, Values: []int{1, 0}, Then: concurrent.Store}
		if calls = append(calls, op); kind == model.Compute || kind == model.ComputeIfPresent {
			for _, op.Then = range []concurrent.Op{concurrent.Keep, concurrent.Delete} {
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
