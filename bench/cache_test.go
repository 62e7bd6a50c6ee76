package bench

import (
	"container/list"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"
	"unique"

	"github.com/tandem/tandem/intern"
)

// These give no ids. They store each result's length, so that it is used.
var caches = []named[func() interner]{
	{"tandem", func() interner {
		c := intern.NewCache(16 << 20)
		return func(lengths []uint32, ss []string) {
			for i, s := range ss {
				lengths[i] = uint32(len(c.Intern(s)))
			}
		}
	}},
	{"unique", func() interner { // keeps no handle, so each collection empties it
		return func(lengths []uint32, ss []string) {
			for i, s := range ss {
				lengths[i] = uint32(len(unique.Make(s).Value()))
			}
		}
	}},
}

// BenchmarkCache passes a corpus to an empty cache.
func BenchmarkCache(b *testing.B) {
	chosen := slices.DeleteFunc(slices.Clone(corpora), func(c named[func(testing.TB) *corpus]) bool {
		return c.name != "zipf" && c.name != "source"
	})
	each(b, "corpus", chosen, func(b *testing.B, load func(testing.TB) *corpus) {
		c := load(b)
		each(b, "impl", caches, func(b *testing.B, create func() interner) {
			eachCrowd(b, func(b *testing.B, g int) {
				for b.Loop() {
					b.StopTimer()
					settledHeap()
					b.StartTimer()
					feed(create(), c, g)
				}
				perOp(b, c.len())
			})
		})
	})
}

const (
	// hitsBytes holds about 3% of the keys, so that the choice among them matters.
	hitsBytes = 1 << 20
	hitsKeys  = 1_000_000
	// lruEntry is what the LRU is charged for a key: its 16 bytes on the heap, two
	// links, and one pointer in a table with no spare room. That flatters it: the
	// map and list below take about three times as much.
	lruEntry = 16 + 2*8 + 8
)

// Each of these makes a cache of hitsBytes, as a function that reports a hit.
var hitCounters = []named[func() func(key string) bool]{
	{"tandem", func() func(string) bool {
		c, last := intern.NewCache(hitsBytes), map[string]string{}
		return func(key string) bool { // a hit is the copy that the last call returned
			got, before := c.Intern(key), last[key]
			last[key] = got
			hit := reflect.ValueOf(got).Pointer() == reflect.ValueOf(before).Pointer()
			runtime.KeepAlive(before)
			return hit
		}
	}},
	{"lru", func() func(string) bool {
		order, places := list.New(), map[string]*list.Element{}
		return func(key string) bool {
			if e, ok := places[key]; ok {
				order.MoveToFront(e)
				return true
			}
			if order.Len() == hitsBytes/lruEntry {
				delete(places, order.Remove(order.Back()).(string))
			}
			places[key] = order.PushFront(key)
			return false
		}
	}},
}

// A hitStream follows a million Zipf draws. It counts the hits among some more.
type hitStream struct {
	draws int
	shift int // is added to the number of each key
	flood int // strings that come once, before each draw; they are not counted
}

var hitStreams = []named[hitStream]{
	{"zipf", hitStream{draws: 1_000_000}},
	{"shift", hitStream{draws: 200_000, shift: hitsKeys}},
	{"flood", hitStream{draws: 200_000, flood: 5}},
}

// BenchmarkCacheHits reports the share of calls that hit, beside an exact LRU.
func BenchmarkCacheHits(b *testing.B) {
	each(b, "stream", hitStreams, func(b *testing.B, s hitStream) {
		each(b, "impl", hitCounters, func(b *testing.B, create func() func(string) bool) {
			hits := 0
			for b.Loop() {
				cache, z := create(), rand.NewZipf(newRand(0), 1.1, 1, hitsKeys-1)
				use := func(i int) bool { return cache(string(appendKey(nil, i))) }
				for range 1_000_000 {
					use(int(z.Uint64()))
				}
				for i := range s.draws {
					for j := range s.flood {
						use(2*hitsKeys + i*s.flood + j)
					}
					if use(s.shift + int(z.Uint64())) {
						hits++
					}
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(100*float64(hits)/float64(b.N)/float64(s.draws), "hit-%")
		})
	})
}
