package contract_test

import (
	"math"
	"testing"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/base/knobs"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

func TestNoKeyIsLostInAResize(t *testing.T) {
	eachMaker(t, func(t *testing.T, mk maker[int, int]) {
		testkit.EachSize(t, func(t *testing.T) {
			m, n := mk.zero(), testkit.Size(1000)
			testkit.Together(n, func(i int) {
				m.Store(i, i)
				if v, ok := m.Load(i); !ok || v != i {
					t.Errorf("key %d has %d, %v", i, v, ok)
				}
			})
			holds(t, m, identity(n))
		})
	})
}

func TestNoKeyIsLostWhenShardsSplitAtTheirRealSize(t *testing.T) {
	eachMap(t, func(t *testing.T, m ints) {
		const goroutines = 4
		each := testkit.Size(12_000)
		testkit.Together(goroutines, func(g int) { fill(m, g*each, (g+1)*each) })
		holds(t, m, identity(goroutines*each))
	})
}

func TestFillingDrainingAndClearingLeaveAUsableMap(t *testing.T) {
	eachMaker(t, func(t *testing.T, mk maker[int, int]) {
		testkit.EachSize(t, func(t *testing.T) {
			const each = 100
			m := mk.zero()
			testkit.Together(6, func(g int) {
				lo, hi := g*each, (g+1)*each
				for round := range testkit.Size(20) {
					fill(m, lo, hi)
					if (round+g)%4 == 0 {
						m.Clear()
					} else {
						drain(m, lo, hi)
					}
					for key := lo; key < hi; key++ {
						if _, ok := m.Load(key); ok || m.Len() < 0 {
							t.Errorf("key %d is still there, or Len is negative", key)
						}
					}
				}
			})
			holds(t, m, nil)
			fill(m, 0, each)
			holds(t, m, identity(each))
		})
	})
}

func TestTheFirstUseMayBeARace(t *testing.T) {
	eachMaker(t, func(t *testing.T, mk maker[int, int]) {
		for range testkit.Size(200) {
			m := mk.zero()
			testkit.Together(4, func(g int) {
				if g%2 == 0 {
					m.Store(g, g)
				} else if _, _, err := m.ComputeIfAbsent(g, func() (int, error) { return g, nil }); err != nil {
					t.Error(err)
				}
			})
			holds(t, m, identity(4))
		}
	})
}

func TestCapacityIsOnlyAHint(t *testing.T) {
	eachMaker(t, func(t *testing.T, mk maker[int, int]) {
		for _, capacity := range []int{math.MinInt, -1, 0, 1, 50_000} {
			m := mk.withHasher(nil, capacity)
			fill(m, 0, 100)
			holds(t, m, identity(100))
		}
	})
}

func TestCapacitySparesTheRebuilds(t *testing.T) {
	eachMaker(t, func(t *testing.T, mk maker[int, int]) {
		const n = 2000
		hashes := func(capacity int) (calls int) {
			fill(mk.withHasher(testkit.Hooked[int]{OnHash: func() { calls++ }}, capacity), 0, n)
			return calls
		}
		if with, without := hashes(n), hashes(0); with >= without*3/4 {
			t.Errorf("%d hashes with room reserved, %d without", with, without)
		}
	})
}

// The other tests rely on these settings reaching the containers.
func TestTheTestSettingsTakeEffect(t *testing.T) {
	const n = 200
	constant := knobs.Default
	constant.HashBits = 0
	compare := func(t *testing.T, what string, k knobs.Knobs, measure func() int64) {
		t.Helper()
		usual := measure()
		defer knobs.Set(k)()
		if got := measure(); got < usual*3/2 {
			t.Errorf("%d %s under %+v, against %d by default", got, what, k, usual)
		}
	}
	objects := func(f func()) func() int64 {
		return func() int64 { _, n := testkit.Allocated(f); return n }
	}
	comparisons := func(f func(testkit.Hooked[int])) func() int64 {
		return func() (calls int64) { f(testkit.Hooked[int]{OnEqual: func() { calls++ }}); return calls }
	}
	eachMaker(t, func(t *testing.T, mk maker[int, int]) {
		compare(t, "objects", knobs.Tiny, objects(func() { fill(mk.zero(), 0, n) }))
		compare(t, "comparisons", constant, comparisons(func(h testkit.Hooked[int]) { fill(mk.withHasher(h, 0), 0, n) }))
	})
	words := testkit.Words(n)
	compare(t, "objects", knobs.Tiny, objects(func() { _, _ = intern.New().InsertBatch(nil, words) }))
	compare(t, "comparisons", constant, comparisons(func(h testkit.Hooked[int]) {
		d := intern.NewOfWithHasher(h)
		for i := range n {
			d.Insert(i)
		}
	}))
}
