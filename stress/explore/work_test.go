//go:build tandem_explore

package explore

// These tests count the accesses to shared memory that calls make. The count stands for
// time, which a test must not measure.

import (
	"slices"
	"testing"
	"unsafe" // The scheduler's interface ranks untyped records.

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

// stepCounter is a scheduler for one goroutine, which never has to wait.
type stepCounter struct{ steps int }

func (c *stepCounter) Step(bool)                   { c.steps++ }
func (*stepCounter) Block(func() bool)             {}
func (*stepCounter) Rank(p unsafe.Pointer) uintptr { return uintptr(p) }
func (*stepCounter) Self() uint32                  { return 0 }

func countSteps(f func()) int {
	var c stepCounter
	atom.Current = &c
	defer func() { atom.Current = nil }()
	f()
	return c.steps
}

// intMap is the calls that these tests make on either kind of map. Each key is its own value.
type intMap struct {
	store, load, delete func(key int)
	keys                func() []int
	// build is a ComputeIfAbsent whose callback runs during.
	build func(key int, during func())
	clear func()
}

func eachIntMap(t *testing.T, f func(t *testing.T, create func() intMap)) {
	t.Run("map", func(t *testing.T) {
		f(t, func() intMap {
			m := new(concurrent.Map[int, int])
			return intMap{
				store:  func(key int) { m.Store(key, key) },
				load:   func(key int) { m.Load(key) },
				delete: m.Delete,
				keys:   func() []int { return slices.Collect(m.Keys()) },
				build: func(key int, during func()) {
					_, _, err := m.ComputeIfAbsent(key, func() (int, error) { during(); return key, nil })
					testkit.NoError(t, err)
				},
				clear: m.Clear,
			}
		})
	})
	t.Run("bimap", func(t *testing.T) {
		f(t, func() intMap {
			m := new(bimap.Map[int, int])
			return intMap{
				store:  func(key int) { m.ForcePut(key, key) },
				load:   func(key int) { m.Get(key) },
				delete: func(key int) { m.Delete(key) },
				keys:   func() []int { return slices.Collect(m.Keys()) },
				build: func(key int, during func()) {
					_, _, err := m.ComputeIfAbsent(key, func() (int, error) { during(); return key, nil })
					testkit.NoError(t, err)
				},
				clear: m.Clear,
			}
		})
	})
}

func (m intMap) fill(n int) {
	for key := range n {
		m.store(key)
	}
}

func (m intMap) stepsToLoad(keys []int) int {
	return countSteps(func() {
		for _, key := range keys {
			m.load(key)
		}
	})
}

func TestAMapGrowsWhileCallbacksRun(t *testing.T) {
	const depth = 10_000
	eachIntMap(t, func(t *testing.T, create func() intMap) {
		plain := create()
		plain.fill(depth)
		keys := plain.keys()
		m, steps := create(), 0
		var recurse func(key int)
		recurse = func(key int) {
			if key == depth {
				steps = m.stepsToLoad(keys)
				return
			}
			m.build(key, func() { recurse(key + 1) })
		}
		recurse(0)
		// A read of a locked key searches twice, once by the fast path and once in full.
		if usual := plain.stepsToLoad(keys); steps > 2*usual {
			t.Errorf("reads take %d steps among running callbacks, and otherwise %d", steps, usual)
		}
	})
}

func TestEvictionInLoopOrderLeavesReadsAsQuick(t *testing.T) {
	const n, left = 20_000, 1_000
	eachIntMap(t, func(t *testing.T, create func() intMap) {
		evict := func(shuffled bool) int {
			m := create()
			m.fill(n)
			keys := m.keys()
			if shuffled {
				testkit.Rand(t).Shuffle(n, func(i, j int) { keys[i], keys[j] = keys[j], keys[i] })
			}
			for _, key := range keys[left:] {
				m.delete(key)
			}
			return m.stepsToLoad(keys[:left])
		}
		if inOrder, atRandom := evict(false), evict(true); inOrder > atRandom*3/2 {
			t.Errorf("reads take %d steps after eviction in order, and %d after eviction at random", inOrder, atRandom)
		}
	})
}

func TestARunningCallbackMakesOnlyTheFirstClearScan(t *testing.T) {
	eachIntMap(t, func(t *testing.T, create func() intMap) {
		m := create()
		m.fill(50_000)
		m.build(-1, func() {
			m.clear()
			if steps := countSteps(m.clear); steps > 50 {
				t.Errorf("the second Clear takes %d steps", steps)
			}
		})
	})
}
