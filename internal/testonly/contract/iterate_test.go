package contract_test

import (
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/tandem/tandem/internal/testonly/testkit"
)

func eachFilled(t *testing.T, n int, f func(*testing.T, ints)) {
	eachMaker(t, func(t *testing.T, mk maker[int, int]) {
		testkit.EachSetting(t, func(t *testing.T) {
			m := mk.zero()
			fill(m, 0, n)
			f(t, m)
		})
	})
}

func TestAnAbandonedLoopHoldsNothing(t *testing.T) {
	eachFilled(t, 20, func(t *testing.T, m ints) {
		for range m.All() {
			break
		}
		testkit.ErrorIs(t, "panic", testkit.Panic(func() {
			for range m.All() {
				panic(testkit.ErrPlanted)
			}
		}), testkit.ErrPlanted)
		testkit.Start(t, func() { fill(m, 0, 100) })()
		holds(t, m, identity(100))
	})
}

func TestALoopMayRewriteAndGrowTheMap(t *testing.T) {
	const n = 40
	eachFilled(t, n, func(t *testing.T, m ints) {
		seen, next := map[int]int{}, n
		for key := range m.All() {
			if seen[key]++; seen[key] > 1 {
				t.Fatalf("key %d came twice", key)
			}
			m.Delete(key)
			m.Store(key, key)
			if key < n {
				fill(m, next, next+4)
				next += 4
			}
		}
		holds(t, m, identity(5*n)) // so each of the first n came
	})
}

func TestALoopDoesNotYieldWhatItHasRemoved(t *testing.T) {
	for name, empty := range map[string]func(ints){"Clear": ints.Clear, "Delete": func(m ints) { drain(m, 0, 100) }} {
		t.Run(name, func(t *testing.T) {
			eachFilled(t, 100, func(t *testing.T, m ints) {
				yielded := 0
				for range m.All() {
					yielded++
					empty(m)
				}
				testkit.Equal(t, "entries yielded", yielded, 1)
			})
		})
	}
}

func TestKeysThatStayComeOnceAmongWriters(t *testing.T) {
	const stay = 30
	eachFilled(t, stay, func(t *testing.T, m ints) {
		var rounds atomic.Int32
		testkit.Together(3, func(g int) {
			if g > 0 {
				for range testkit.Size(10) {
					fill(m, 0, stay)
					fill(m, 100*g, 100*g+60)
					runtime.Gosched()
					drain(m, 100*g, 100*g+60)
				}
				rounds.Add(1)
				return
			}
			for last := false; !last; {
				last = rounds.Load() == 2
				seen, stayed := map[int]bool{}, 0
				for key, value := range m.All() {
					if seen[key] || key != value {
						t.Errorf("key %d came twice, or with value %d", key, value)
					}
					seen[key] = true
					if key < stay {
						stayed++
					}
					if key%16 == 0 {
						runtime.Gosched()
					}
				}
				testkit.Equal(t, "lasting keys yielded", stayed, stay)
			}
		})
		holds(t, m, identity(stay))
	})
}

func TestDeleteFuncCountsWhatItRemoves(t *testing.T) {
	eachFilled(t, 100, func(t *testing.T, m ints) {
		var removed atomic.Int64
		testkit.Together(4, func(int) {
			removed.Add(int64(m.DeleteFunc(func(key, _ int) bool { runtime.Gosched(); return key >= 30 })))
		})
		testkit.Equal(t, "removed", removed.Load(), 70)
		holds(t, m, identity(30))
	})
}

func TestDeleteFuncSparesAValueThatItHasNotJudged(t *testing.T) {
	eachFilled(t, 1, func(t *testing.T, m ints) {
		var asked []int
		n := m.DeleteFunc(func(key, value int) bool {
			asked = append(asked, value)
			m.Store(key, 1)
			return value == 0
		})
		testkit.Equal(t, "asked about, and removed", append(asked, n), []int{0, 1, 0})
		holds(t, m, map[int]int{0: 1})
	})
}

func TestDeleteFuncKeepsWhatItDidBeforeAPanic(t *testing.T) {
	eachFilled(t, 10, func(t *testing.T, m ints) {
		want := identity(10)
		testkit.ErrorIs(t, "panic", testkit.Panic(func() {
			m.DeleteFunc(func(key, _ int) bool {
				if len(want) == 6 {
					panic(testkit.ErrPlanted)
				}
				delete(want, key)
				return true
			})
		}), testkit.ErrPlanted)
		holds(t, m, want)
	})
}

func TestKeysAndValuesYieldEachOnceAndCanStop(t *testing.T) {
	eachFilled(t, 4, func(t *testing.T, m ints) {
		m.Store(3, 9)
		testkit.Equal(t, "keys", slices.Sorted(m.Keys()), []int{0, 1, 2, 3})
		testkit.Equal(t, "values", slices.Sorted(m.Values()), []int{0, 1, 2, 9})
		for range m.Keys() {
			for range m.Values() {
				break
			}
			break
		}
	})
}

func first(m ints) (key int) {
	for key = range m.Keys() {
		break
	}
	return key
}

func TestALoopMayBeginAtAnyKey(t *testing.T) {
	eachMap(t, func(t *testing.T, m ints) {
		const n = 20
		fill(m, 0, n)
		began := map[int]bool{}
		for range 5000 {
			began[first(m)] = true
		}
		if len(began) < n-4 { // of keys that share a cell, one always comes first
			t.Errorf("loops began at %d of %d keys", len(began), n)
		}
	})
}

func TestEvictingTheFirstKeyDoesNotFavourTheNewest(t *testing.T) {
	eachMap(t, func(t *testing.T, m ints) {
		n, newest := testkit.Size(30_000), 0
		fill(m, 0, n)
		for next := n; next < 2*n; next++ {
			key := first(m)
			if key == next-1 {
				newest++
			}
			m.Delete(key)
			m.Store(next, next)
		}
		if newest > 30 { // chance gives 1
			t.Errorf("the newest key was evicted %d times of %d", newest, n)
		}
	})
}
