package contract_test

import (
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

// A computer calls one of the Compute methods on key 0 with a callback that runs
// during and then stores -1. The key first holds what is in before.
type computer struct {
	name   string
	before map[int]int
	call   func(m ints, during func()) int
}

func compute(m ints, during func()) int {
	v, _ := m.Compute(0, func(int, bool) (int, concurrent.Op) { during(); return -1, concurrent.Store })
	return v
}

func eachComputer(t *testing.T, f func(*testing.T, ints, computer)) {
	for _, c := range []computer{
		{"Compute absent", identity(0), compute},
		{"Compute present", identity(1), compute},
		{"ComputeIfPresent", identity(1), func(m ints, during func()) int {
			v, _ := m.ComputeIfPresent(0, func(int) (int, concurrent.Op) { during(); return -1, concurrent.Store })
			return v
		}},
		{"ComputeIfAbsent", identity(0), func(m ints, during func()) int {
			v, _, _ := m.ComputeIfAbsent(0, func() (int, error) { during(); return -1, nil })
			return v
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			eachMaker(t, func(t *testing.T, mk maker[int, int]) {
				testkit.EachSetting(t, func(t *testing.T) {
					m := mk.zero()
					fill(m, 0, len(c.before))
					f(t, m, c)
				})
			})
		})
	}
}

// Point 1.
func TestComputeCallbacksOnAKeyRunOneAtATime(t *testing.T) {
	eachMaker(t, func(t *testing.T, mk maker[int, int]) {
		testkit.EachSetting(t, func(t *testing.T) {
			const goroutines, keys, stride = 8, 3, 1 << 20
			m, rounds := mk.zero(), testkit.Size(100)
			var calls [keys]int // plain, so that the race detector checks the key locks too
			testkit.Together(goroutines, func(g int) {
				for i := range rounds * keys {
					key := (g + i) % keys
					add := func(old int) (int, concurrent.Op) {
						n := calls[key]
						runtime.Gosched()
						calls[key] = n + 1
						return max(old, key*stride) + 1, concurrent.Store
					}
					if _, ok := m.ComputeIfPresent(key, add); !ok {
						m.Compute(key, func(old int, _ bool) (int, concurrent.Op) { return add(old) })
					}
				}
			})
			n := goroutines * rounds
			testkit.Equal(t, "callbacks", calls, [keys]int{n, n, n})
			holds(t, m, map[int]int{0: n, 1: stride + n, 2: 2*stride + n})
		})
	})
}

func TestACrowdBuildsEachValueOnce(t *testing.T) {
	eachMaker(t, func(t *testing.T, mk maker[int, int]) {
		testkit.EachSetting(t, func(t *testing.T) {
			const goroutines, keys = 16, 60
			m := mk.zero()
			var built, owned [keys]atomic.Int32
			var got [goroutines][keys]int
			testkit.Together(goroutines, func(g int) {
				for key := range keys {
					v, loaded, err := m.ComputeIfAbsent(key, func() (int, error) {
						built[key].Add(1)
						runtime.Gosched()
						return key*goroutines + g, nil
					})
					got[g][key] = v
					if !loaded && err == nil {
						owned[key].Add(1)
					}
				}
			})
			for key := range keys {
				testkit.Equal(t, "callbacks, and callers told that the value is theirs", [2]int32{built[key].Load(), owned[key].Load()}, [2]int32{1, 1})
			}
			for g := range got {
				testkit.Equal(t, "values", got[g], got[0])
			}
		})
	})
}

func TestComputeKeyLocksFollowTheHasher(t *testing.T) {
	eachMaker(t, func(t *testing.T, mk maker[string, int]) {
		m, calls := mk.withHasher(testkit.Caseless{}, 0), 0
		testkit.Together(4, func(g int) {
			for range 50 {
				m.Compute([]string{"go", "Go", "gO", "GO"}[g], func(old int, _ bool) (int, concurrent.Op) {
					calls++
					runtime.Gosched()
					return old + 1, concurrent.Store
				})
			}
		})
		testkit.Equal(t, "callbacks", calls, 200)
	})
}

// Point 2. Under a constant hash the other keys share the callback's cell.
func TestNothingElseWaitsForACallback(t *testing.T) {
	eachComputer(t, func(t *testing.T, m ints, c computer) {
		parked := false
		c.call(m, func() {
			if parked {
				return
			}
			parked = true
			testkit.Start(t, func() {
				fill(m, 0, 60)
				m.Compute(1, func(int, bool) (int, concurrent.Op) { return 0, concurrent.Delete })
				_, _, _ = m.ComputeIfAbsent(1, func() (int, error) { return 1, nil })
				_, _, _ = m.ComputeIfAbsent(0, nil) // a hit takes no key lock
				if _, err := m.MarshalJSON(); err != nil {
					t.Error(err)
				}
			})()
			holds(t, m, identity(60))
			testkit.Start(t, func() {
				drain(m, 0, 60)
				m.ComputeIfPresent(0, nil) // nor does a miss
				m.Clear()
			})()
		})
		testkit.Equal(t, "the callback ran", parked, true)
	})
}

// Point 3.
func TestAPlainWriteRerunsTheCallback(t *testing.T) {
	const absent = -1
	for name, c := range map[string]struct {
		write func(ints)
		seen  []int
	}{
		"another value":    {func(m ints) { m.Store(0, 5) }, []int{0, 5}},
		"the same value":   {func(m ints) { m.Store(0, 0) }, []int{0, 0}},
		"gone and back":    {func(m ints) { m.Delete(0); m.Store(0, 0) }, []int{0, 0}},
		"deleted":          {func(m ints) { m.Delete(0) }, []int{0, absent}},
		"cleared":          {func(m ints) { m.Clear() }, []int{0, absent}},
		"only other keys":  {func(m ints) { fill(m, 100, 1000); drain(m, 100, 1000) }, []int{0}},
		"cleared and back": {func(m ints) { m.Clear(); m.Store(0, 0) }, []int{0, 0}},
	} {
		t.Run(name, func(t *testing.T) {
			eachMap(t, func(t *testing.T, m ints) {
				for _, op := range []concurrent.Op{concurrent.Keep, concurrent.Store, concurrent.Delete} {
					m.Store(0, 0)
					var seen []int
					got, ok := m.Compute(0, func(old int, found bool) (int, concurrent.Op) {
						if !found {
							old = absent
						}
						if seen = append(seen, old); len(seen) == 1 {
							testkit.Start(t, func() { c.write(m) })()
						}
						return old + 10, op
					})
					testkit.Equal(t, "values seen", seen, c.seen)
					want := map[int]int{}
					last := seen[len(seen)-1]
					if op == concurrent.Store {
						want[0] = last + 10
					} else if op == concurrent.Keep && last != absent {
						want[0] = last
					}
					holds(t, m, want)
					if got != want[0] || ok != (len(want) == 1) {
						t.Errorf("Op %d returned %d, %v; the map holds %v", op, got, ok, want)
					}
				}
			})
		})
	}
}

func TestComputeIfPresentLeavesADeletedKeyDeleted(t *testing.T) {
	eachMap(t, func(t *testing.T, m ints) {
		m.Store(0, 1)
		v, ok := m.ComputeIfPresent(0, func(int) (int, concurrent.Op) {
			testkit.Start(t, func() { m.Delete(0) })()
			return 2, concurrent.Store
		})
		testkit.Equal(t, "result", []any{v, ok}, []any{0, false})
		holds(t, m, nil)
	})
}

func TestComputeIfAbsentReturnsTheValueThatWon(t *testing.T) {
	eachMap(t, func(t *testing.T, m ints) {
		v, loaded, err := m.ComputeIfAbsent(0, func() (int, error) {
			testkit.Start(t, func() { m.Store(0, 5) })()
			return 6, nil
		})
		testkit.Equal(t, "result", []any{v, loaded, err}, []any{5, true, nil})
		holds(t, m, map[int]int{0: 5})
	})
}

func TestACallbacksErrorGoesToItsCallerAlone(t *testing.T) {
	eachMap(t, func(t *testing.T, m ints) {
		var other func()
		v, loaded, err := m.ComputeIfAbsent(0, func() (int, error) {
			other = testkit.Start(t, func() {
				v, loaded, err := m.ComputeIfAbsent(0, func() (int, error) { return 7, nil })
				testkit.Equal(t, "the next in line", []any{v, loaded, err}, []any{7, false, nil})
			})
			runtime.Gosched()
			return 6, testkit.ErrPlanted
		})
		testkit.Equal(t, "result", []any{v, loaded, err}, []any{0, false, testkit.ErrPlanted})
		other()
		holds(t, m, map[int]int{0: 7})
	})
}

// Point 4.
func TestACallbackMayUseTheMap(t *testing.T) {
	eachComputer(t, func(t *testing.T, m ints, c computer) {
		var nest func(key int)
		nest = func(key int) {
			m.Compute(key, func(int, bool) (int, concurrent.Op) {
				if key < 40 {
					nest(key + 1)
				}
				return key, concurrent.Store
			})
		}
		calls := 0
		got := c.call(m, func() {
			calls++
			holds(t, m, c.before)
			nest(1)
			m.DeleteFunc(func(key, _ int) bool { return key > 1 })
		})
		testkit.Equal(t, "result and callbacks", [2]int{got, calls}, [2]int{-1, 1})
		holds(t, m, map[int]int{0: -1, 1: 1})
	})
}

// Point 5.
func TestACallbackThatDiesChangesNothingAndReleasesItsKeyLock(t *testing.T) {
	eachComputer(t, func(t *testing.T, m ints, c computer) {
		for _, die := range []func(){func() { panic(testkit.ErrPlanted) }, runtime.Goexit} {
			var next func()
			testkit.Start(t, func() {
				err := testkit.Panic(func() {
					c.call(m, func() {
						next = testkit.Start(t, func() {
							m.Compute(0, func(int, bool) (int, concurrent.Op) { return 0, concurrent.Keep })
						})
						runtime.Gosched()
						die()
					})
				})
				testkit.ErrorIs(t, "panic", err, testkit.ErrPlanted)
			})()
			next()
			holds(t, m, c.before)
		}
		testkit.Start(t, func() { c.call(m, func() {}); fill(m, 0, 40) })()
		holds(t, m, identity(40))
	})
}

func TestAnUnknownOpPanicsAndChangesNothing(t *testing.T) {
	eachMap(t, func(t *testing.T, m ints) {
		m.Store(0, 0)
		for range 2 {
			err := testkit.Panic(func() { m.Compute(0, func(int, bool) (int, concurrent.Op) { return 1, 9 }) })
			testkit.ErrorNames(t, "panic", err, "Op 9")
		}
		holds(t, m, identity(1))
	})
}
