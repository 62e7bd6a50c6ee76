package soak

import (
	"errors"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/tandem/tandem/internal/base/knobs"
)

// Scenarios is all of them, in the order of a full run.
var Scenarios = []Scenario{
	{"map", "each value written is displaced exactly once", 8, fresh(mapRound(4096))},
	{"map-hot", "the same on one key", 32, fresh(mapRound(1))},
	{"map-crowd", "the same while thousands of goroutines grow the map", 4000, fresh(mapRound(1 << 16))},
	{"map-xsync", "every result equals that of xsync's MapOf", 8, fresh(xsyncRound)},
	{"bimap", "each pair written is displaced exactly once, from either side", 8, fresh(bimapRound(16, 16))},
	{"bimap-hot", "the same on one key", 32, fresh(bimapRound(1, 1<<16))},
	{"bimap-crowd", "the same from thousands of goroutines", 4000, fresh(bimapRound(1024, 1024))},
	{"bimap-freeze", "each snapshot is one instant of pairs that keep moving", 8, fresh(freezeRound)},
	{"bimap-replace", "nobody sees half a reload, and key locks hold across it", 8, fresh(replaceRound)},
	{"parked", "both maps grow while thousands of callbacks are parked", 4000, fresh(parkedRound)},
	{"growth", "thousands of writers with a slow Hasher do not repeat rebuilds", 2000, fresh(growthRound)},
	{"intern", "everybody gets the same dense ids, which resolve at once", 8, fresh(internRound(false))},
	{"intern-crowd", "the same while thousands race for the last id", 4000, fresh(internRound(true))},
	{"collect", "all three under constant rebuilds and forced collection", 8, fresh(collectRound)},
	{"churn", "keys never repeat, yet the heap stays level", 64, beginChurn},
}

// fresh is for a scenario that keeps nothing between rounds.
func fresh(play func(*round) error) func() func(*round) error {
	return func() func(*round) error { return play }
}

// collectRound has the collector run while cells are marked and shards replaced,
// which is when a pointer that it cannot see would be freed.
func collectRound(r *round) error {
	defer knobs.Set(knobs.Tiny)()
	var stop atomic.Bool
	var collector sync.WaitGroup
	collector.Add(1)
	go func() {
		defer collector.Done()
		for !stop.Load() {
			runtime.GC()
		}
	}()
	defer collector.Wait()
	defer stop.Store(true)
	r.each = max(r.each/64, 8)
	return errors.Join(mapRound(256)(r), bimapRound(64, 64)(r), freezeRound(r), internRound(false)(r))
}
