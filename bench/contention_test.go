package bench

import (
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	xsync4 "github.com/puzpuzpuz/xsync/v4"

	"github.com/tandem/tandem/concurrent"
)

// intMap is a map of integers behind closures, as a computer is.
type intMap struct {
	load   func(key int) (int, bool)
	store  func(key, value int)
	remove func(key int)
}

var intMaps = []named[func() intMap]{
	{"tandem", func() intMap {
		m := concurrent.NewMap[int, int]()
		return intMap{
			func(key int) (int, bool) { return m.Load(key) },
			func(key, value int) { m.Store(key, value) },
			func(key int) { m.Delete(key) },
		}
	}},
	{"xsync4", func() intMap {
		m := xsync4.NewMap[int, int]()
		return intMap{
			func(key int) (int, bool) { return m.Load(key) },
			func(key, value int) { m.Store(key, value) },
			func(key int) { m.Delete(key) },
		}
	}},
}

// BenchmarkMapHotStore has every goroutine store to the same key.
func BenchmarkMapHotStore(b *testing.B) {
	each(b, "impl", intMaps, func(b *testing.B, create func() intMap) {
		eachInt(b, "g", []int{1, 2, 48}, func(b *testing.B, g int) {
			m := create()
			for b.Loop() {
				together(g, func(w int) {
					for i, end := share(counterOps, w, g); i < end; i++ {
						m.store(7, i)
					}
				})
			}
			perOp(b, counterOps)
		})
	})
}

// BenchmarkIntMap draws keys evenly, on two goroutines. Of the writes, three in four are
// stores and the rest deletes.
func BenchmarkIntMap(b *testing.B) {
	eachInt(b, "n", []int{100, 10_000, 1_000_000}, func(b *testing.B, n int) {
		keys := drawn(n, anyInt)
		eachInt(b, "writes", []int{0, 1, 25}, func(b *testing.B, writes int) {
			dice, roll := make([]uint16, len(keys)), newRand(1)
			for i := range dice {
				dice[i] = uint16(roll.IntN(400))
			}
			each(b, "impl", intMaps, func(b *testing.B, create func() intMap) {
				m := create()
				for i := range n {
					m.store(anyInt(i), i)
				}
				runtime.GC()
				for b.Loop() {
					together(2, func(w int) {
						for i, end := share(len(keys), w, 2); i < end; i++ {
							switch die := int(dice[i]); {
							case die >= 4*writes:
								m.load(keys[i])
							case die >= writes:
								m.store(keys[i], i)
							default:
								m.remove(keys[i])
							}
						}
					})
				}
				perOp(b, len(keys))
			})
		})
	})
}

// BenchmarkMapCrowdGrowth reports the slowest stores while 2,000 goroutines grow a map to
// 3 million keys.
func BenchmarkMapCrowdGrowth(b *testing.B) {
	const n, goroutines = 3_000_000, 2_000
	syncMap := func() intMap {
		m := new(sync.Map)
		return intMap{store: func(key, value int) { m.Store(key, value) }}
	}
	each(b, "impl", append(intMaps[:2:2], named[func() intMap]{"syncmap", syncMap}), func(b *testing.B, create func() intMap) {
		times := make([]time.Duration, n)
		for b.Loop() {
			m := create()
			together(goroutines, func(w int) {
				for i, end := share(n, w, goroutines); i < end; i++ {
					start := time.Now()
					m.store(anyInt(i), i)
					times[i] = time.Since(start)
				}
			})
		}
		perOp(b, n)
		reportSlowest(b, times)
	})
}

// BenchmarkLoadAfterEviction reads the twentieth of a map's keys that are left after the
// others have been deleted, in the order of a loop or at random.
func BenchmarkLoadAfterEviction(b *testing.B) {
	const n = 20_000
	each(b, "order", []named[bool]{{"loop", false}, {"random", true}}, func(b *testing.B, shuffled bool) {
		m := concurrent.NewMap[int, int]()
		for i := range n {
			m.Store(i, i)
		}
		keys := slices.Collect(m.Keys())
		if shuffled {
			newRand(0).Shuffle(n, func(i, j int) { keys[i], keys[j] = keys[j], keys[i] })
		}
		for _, key := range keys[:n-n/20] {
			m.Delete(key)
		}
		probes := drawn(n/20, func(i int) int { return keys[n-n/20+i] })
		for b.Loop() {
			for _, key := range probes {
				if _, ok := m.Load(key); !ok {
					b.Fatalf("key %d is lost", key)
				}
			}
		}
		perOp(b, len(probes))
	})
}
