package soak

import (
	"fmt"
	"runtime"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/concurrent"
)

// heapSlack is how far the heap may rise above its level after the first round.
// One leaked word for each key would pass it within a few rounds.
const heapSlack = 2 << 20

// beginChurn keeps one map and one bimap for the whole run. Each goroutine adds
// keys that have never been used, and then removes them, with a refused write
// on the way.
func beginChurn() func(*round) error {
	var (
		m           concurrent.Map[int64, string]
		b           bimap.Map[int64, int64]
		next        int64
		first, peak uint64
	)
	return func(r *round) error {
		r.each = r.each / 4 * 2
		half := r.each / 2
		err := r.race(func(w *worker, i int) error {
			key := next + int64(w.id*half+i%half)
			w.calls += 2
			if i < half {
				m.Store(key, "value")
				if err := b.Insert(key, ^key); err != nil {
					return err
				}
				if b.Insert(^key, ^key) == nil {
					return fmt.Errorf("value %d was taken twice", ^key)
				}
				return nil
			}
			_, inMap := m.LoadAndDelete(key)
			_, inBimap := b.DeleteValue(^key)
			if !inMap || !inBimap || b.ContainsKey(key) {
				return fmt.Errorf("key %d was lost, or outlived its value", key)
			}
			return nil
		})
		if err != nil {
			return err
		}
		next += int64(r.goroutines * half)
		heap := liveHeap()
		peak = max(peak, heap)
		if first == 0 {
			first = heap
		}
		r.note = fmt.Sprintf("heap %d KiB at first, %d at most, %d at last", first>>10, peak>>10, heap>>10)
		if m.Len() != 0 || b.Len() != 0 || heap > first+heapSlack {
			return fmt.Errorf("after %d keys, %d entries and %d pairs are left: %s", next, m.Len(), b.Len(), r.note)
		}
		return nil
	}
}

func liveHeap() uint64 {
	runtime.GC()
	runtime.GC() // empties the pools
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}
