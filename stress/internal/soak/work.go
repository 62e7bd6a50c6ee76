package soak

// The scenarios here count the work that a map does, through its Hasher. A map can give
// every right answer and still take a hundred times too long.

import (
	"errors"
	"fmt"
	"hash/maphash"
	"sync"
	"sync/atomic"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/concurrent"
)

// meter is a Hasher of integers that counts its calls.
type meter struct {
	hashes, comparisons atomic.Int64
	// slowness is how many more times Hash hashes a key, to no purpose.
	slowness int
}

func (m *meter) Hash(h *maphash.Hash, key int) {
	m.hashes.Add(1)
	for range m.slowness {
		maphash.Comparable(h.Seed(), key)
	}
	maphash.WriteComparable(h, key)
}

func (m *meter) Equal(x, y int) bool {
	m.comparisons.Add(1)
	return x == y
}

// metered is the calls that these scenarios make on either kind of map.
type metered struct {
	name            string
	store           func(key int)
	load            func(key int) (int, bool)
	computeIfAbsent func(key int, f func() (int, error)) (int, bool, error)
	*meter
}

func meteredMaps(slowness int) []metered {
	ofMap, ofBimap := &meter{slowness: slowness}, &meter{slowness: slowness}
	m, b := concurrent.NewMapWithHasher[int, int](ofMap), bimap.NewWithHashers[int, int](ofBimap, nil)
	return []metered{
		{"map", func(key int) { m.Store(key, key) }, m.Load, m.ComputeIfAbsent, ofMap},
		{"bimap", func(key int) { b.ForcePut(key, key) }, b.Get, b.ComputeIfAbsent, ofBimap},
	}
}

// storeAndLoad has each goroutine store keys of its own, and read each back.
func (m metered) storeAndLoad(r *round) error {
	return r.race(func(w *worker, i int) error {
		key := w.id*r.each + i
		m.store(key)
		if value, ok := m.load(key); !ok || value != key {
			return fmt.Errorf("%s: key %d reads as %d, %t", m.name, key, value, ok)
		}
		return nil
	})
}

// parkedRound grows a map in which as many callbacks are parked as it has goroutines.
func parkedRound(r *round) error {
	// A store compares its key with itself, to refuse a NaN, and a read compares it once more.
	// Any further comparison is with a key that shares its cell.
	const mostComparisons = 3
	var errs []error
	r.note = "comparisons for each key:"
	for _, m := range meteredMaps(0) {
		var parked, returned sync.WaitGroup
		resume := make(chan struct{})
		failures := make([]error, r.goroutines)
		for g := range r.goroutines {
			parked.Add(1)
			returned.Add(1)
			go func() {
				defer returned.Done()
				_, _, failures[g] = m.computeIfAbsent(-1-g, func() (int, error) {
					parked.Done()
					<-resume
					return -1 - g, nil
				})
			}()
		}
		parked.Wait()
		m.comparisons.Store(0)
		errs = append(errs, m.storeAndLoad(r))
		each := float64(m.comparisons.Load()) / float64(r.goroutines*r.each)
		close(resume)
		returned.Wait()
		errs = append(errs, failures...)
		r.note += fmt.Sprintf(" %s %.1f", m.name, each)
		if each > mostComparisons {
			errs = append(errs, fmt.Errorf("%s: %.1f comparisons for each key, among %d parked callbacks", m.name, each, r.goroutines))
		}
	}
	return errors.Join(errs...)
}

// growthRound has a crowd grow a map whose Hasher takes some microseconds.
func growthRound(r *round) error {
	// One hash stores a key, and the rebuilds take two or three more.
	const mostHashes, slowness = 5, 1_000
	var errs []error
	r.each = max(r.each/8, 8)
	r.note = "hashes for each key:"
	for _, m := range meteredMaps(slowness) {
		errs = append(errs, m.storeAndLoad(r))
		each := float64(m.hashes.Load())/float64(r.goroutines*r.each) - 1 // less the read
		r.note += fmt.Sprintf(" %s %.1f", m.name, each)
		if each >= mostHashes {
			errs = append(errs, fmt.Errorf("%s: %.1f hashes for each key, so writers are repeating rebuilds", m.name, each))
		}
	}
	return errors.Join(errs...)
}
