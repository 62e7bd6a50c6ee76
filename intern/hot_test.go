package intern_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/base/knobs"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

// nearTwins is runs of zeros, and each with one byte changed, for every length up to n.
func nearTwins(n int) (all []string) {
	for length := range n + 1 {
		zeros := strings.Repeat("\x00", length)
		all = append(all, zeros)
		for at := range length {
			all = append(all, zeros[:at]+"\x01"+zeros[at+1:])
		}
	}
	return all
}

// eachHotSize also runs f with a hot table so small that all keys share a few slots.
func eachHotSize(t *testing.T, f func(*testing.T)) {
	t.Run("default", f)
	t.Run("four slots", func(t *testing.T) {
		k := knobs.Default
		k.HotSlots, k.HotOdds = 4, 4
		testkit.Use(t, k)
		f(t)
	})
}

// checkHits inserts each of some distinct values, and then finds it in every way.
func checkHits[T comparable](t *testing.T, values []T) {
	t.Helper()
	var d intern.DupIndexerOf[T]
	var local intern.LocalOf[T]
	want := upTo(len(values))
	for range 3 {
		for id, v := range values {
			found, _ := d.Lookup(v)
			if got := d.Insert(v); got != uint32(id) || found != got && found != intern.None {
				t.Fatalf("%v has id %d and %d, want %d", v, found, got, id)
			}
		}
		got, err := d.InsertBatch(nil, values)
		testkit.NoError(t, err)
		testkit.Equal(t, "InsertBatch", got, want)
		testkit.Equal(t, "LookupBatch", d.LookupBatch(nil, values), want)
		testkit.Equal(t, "LocalOf.InsertBatch", local.InsertBatch(nil, values), want)
	}
	testkit.Equal(t, "Values", d.Values(), values)
}

// oneByteSet is the zero array, and each array in which one byte is not zero.
func oneByteSet[T any](size int, from func([]byte) T) []T {
	values := []T{from(make([]byte, size))}
	for at := range size {
		for b := 1; b < 256; b += 1 + size/2 {
			bytes := make([]byte, size)
			bytes[at] = byte(b)
			values = append(values, from(bytes))
		}
	}
	return values
}

func TestHitsTellNearTwinsApart(t *testing.T) {
	eachHotSize(t, func(t *testing.T) {
		twins := nearTwins(50)
		d := indexerOf(twins...)
		for range 3 {
			for id, s := range twins {
				if got, shared := d.Insert(s), d.Intern(s); got != uint32(id) || shared != s {
					t.Fatalf("%q has id %d and is shared as %q; want id %d", s, got, shared, id)
				}
			}
			testkit.Equal(t, "LookupBatch", d.LookupBatch(nil, twins), upTo(len(twins)))
			holds(t, d, twins)
		}
		checkHits(t, twins)
		checkHits(t, oneByteSet(2, le.Uint16))
		checkHits(t, oneByteSet(4, le.Uint32))
		checkHits(t, oneByteSet(8, le.Uint64))
		checkHits(t, oneByteSet(4, func(b []byte) [4]byte { return [4]byte(b) }))
		checkHits(t, oneByteSet(7, func(b []byte) [7]byte { return [7]byte(b) }))
		checkHits(t, oneByteSet(8, func(b []byte) [8]byte { return [8]byte(b) }))
		checkHits(t, oneByteSet(16, func(b []byte) [16]byte { return [16]byte(b) }))
		checkHits(t, oneByteSet(17, func(b []byte) [17]byte { return [17]byte(b) }))
		checkHits(t, oneByteSet(24, func(b []byte) [24]byte { return [24]byte(b) }))
		checkHits(t, oneByteSet(25, func(b []byte) [25]byte { return [25]byte(b) }))
	})
}

func TestNoIDOutlivesAReset(t *testing.T) {
	eachIndexer(t, func(t *testing.T, mk maker) {
		d, words := mk(), testkit.Words(1000)
		for range 3 {
			_, _ = d.InsertBatch(nil, slices.Concat(words, words))
			holds(t, d, words)
			d.Reset()
			holds(t, d, nil)
			for _, w := range words {
				if id, ok := d.Lookup(w); ok {
					t.Fatalf("%q still has id %d", w, id)
				}
			}
			slices.Reverse(words)
		}
	})
}

// This counts every allocation, where AllocsPerRun would round a rare one away.
func TestHitsNeverAllocate(t *testing.T) {
	eachIndexer(t, func(t *testing.T, mk maker) {
		for _, n := range []int{10, 1000, 50_000} {
			d, words := mk(), testkit.Words(n)
			ids, _ := d.InsertBatch(nil, words)
			hits := func() {
				for range testkit.Size(500_000)/n + 1 {
					for id, w := range words {
						d.Insert(w)
						d.Intern(w)
						d.Lookup(w)
						d.Value(uint32(id))
					}
					_, _ = d.InsertBatch(ids[:0], words)
				}
			}
			before := statsOf(d)
			testkit.Equal(t, fmt.Sprint("allocations among ", n), testing.AllocsPerRun(1, hits), 0)
			testkit.Equal(t, "Stats", statsOf(d), before)
		}
	})
}

func statsOf(d indexer) intern.Stats { return d.(interface{ Stats() intern.Stats }).Stats() }

func TestStatsCountTheHotTableAndTheList(t *testing.T) {
	for _, c := range []struct{ n, most int }{{20, 2 << 10}, {1000, 256 << 10}, {30_000, 6 << 20}} {
		words := testkit.Words(c.n)
		var stats intern.Stats
		const copies = 4
		held := testkit.Retained(func() (all [copies]*intern.DupIndexer) {
			for i := range all {
				d := intern.New()
				for j, w := range words {
					d.Insert(w)
					d.Insert(words[j/2])
				}
				all[i], stats = d, d.Stats()
			}
			return all
		}) / copies
		// A KiB is allowed for the indexer itself.
		if held > int64(c.most) || stats.TotalBytes < held*9/10-1024 || stats.TotalBytes > held*11/10 {
			t.Errorf("%d strings hold %d bytes, and Stats says %d; want at most %d", c.n, held, stats.TotalBytes, c.most)
		}
	}
}

func TestAFrozenDictionaryCountsItsIndex(t *testing.T) {
	for n, index := range map[int]int64{0: 0, 1000: 16 << 10, 1 << 16: 1 << 20, 1<<16 + 1: 0} {
		f := indexerOf(testkit.Words(n)...).Freeze()
		testkit.Equal(t, fmt.Sprint("the index of ", n), f.MemoryBytes()-int64(len(fileOf(f))), index)
		holds(t, f, testkit.Words(n))
	}
}

func TestReadsOfAZeroIndexerAllocateNothing(t *testing.T) {
	eachIndexer(t, func(t *testing.T, mk maker) {
		fresh := []indexer{mk(), mk()} // the first run only warms up
		testkit.Equal(t, "allocations", testing.AllocsPerRun(1, func() {
			fresh[0].Lookup("a")
			fresh[0].Value(0)
			fresh[0].Len()
			fresh = fresh[1:]
		}), 0)
	})
}
