package intern_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

func ExampleCache_Sweep() {
	cache := intern.NewCache(1 << 20)
	cache.Intern("yesterday")
	cache.Intern("always")
	cache.Sweep()

	cache.Intern("always")
	dropped := cache.Sweep() // call this on a timer
	stats := cache.Stats()
	fmt.Println(dropped, stats.Count, stats.Misses)
	// Output: 1 1 2
}

func TestCacheStatsAccountForEveryMiss(t *testing.T) {
	const maxBytes = 64 << 10
	var stats intern.CacheStats
	held := testkit.Retained(func() *intern.Cache {
		c := intern.NewCache(maxBytes)
		testkit.Equal(t, "empty", c.Stats(), intern.CacheStats{MaxBytes: maxBytes})
		kept := 0 // a string that is the same copy twice running has been taken in
		for i := range 10_000 {
			key := cacheKey(i, 20)
			c.Intern(key)
			if sameCopy(c.Intern(key), c.Intern(key)) {
				kept++
			}
		}
		stats = c.Stats()
		if entered := uint64(stats.Count) + stats.Evictions; entered < uint64(kept) || entered > 10_000 || stats.Evictions == 0 {
			t.Errorf("%+v, though %d strings were seen to be kept", stats, kept)
		}
		c.Intern("")
		c.Intern(strings.Repeat("x", maxBytes))
		c.Intern("new")
		testkit.Equal(t, "misses", c.Stats().Misses, stats.Misses+2)
		return c
	})
	if stats.Bytes > maxBytes || stats.Bytes < held*9/10 || stats.Bytes > held*11/10 {
		t.Errorf("Bytes is %d, for a heap of %d", stats.Bytes, held)
	}
}

func TestASweepDropsExactlyWhatWasNotAskedFor(t *testing.T) {
	c := intern.NewCache(16 << 20)
	cachePasses(c, 3, 0, 20_000, 12)
	full := c.Stats()
	testkit.Equal(t, "the first sweep", c.Sweep(), 0)

	wanted := cachePasses(c, 1, 0, 100, 12)
	before := c.Stats().Count
	dropped := c.Sweep()
	after := c.Stats()
	testkit.Equal(t, "dropped", dropped, before-after.Count)
	testkit.Equal(t, "kept", countKept(c, wanted), after.Count)
	if after.Count < 98 || after.Bytes > full.Bytes/10 || after.Evictions != full.Evictions {
		t.Errorf("%+v after a sweep of %+v", after, full)
	}

	c.Sweep()
	c.Sweep()
	if s := c.Stats(); s.Count != 0 || s.Bytes != 0 {
		t.Errorf("%+v after two idle sweeps", s)
	}
	wantKept(t, c, cachePasses(c, 2, 0, 1000, 12), 95)
}

// Eviction clears use marks, which must not make a sweep drop a string that was asked for.
func TestASweepIsNotMisledByEviction(t *testing.T) {
	c := intern.NewCache(32 << 10)
	for i := range 5000 {
		c.Intern(cacheKey(i, 12))
		c.Intern(cacheKey(i, 12))
	}
	testkit.Equal(t, "dropped", c.Sweep(), 0)
}

func TestSetMaxBytesWhileInUse(t *testing.T) {
	c := intern.NewCache(0)
	var last intern.CacheStats
	testkit.Together(3, func(g int) {
		for i := range testkit.Size(2000) {
			if g > 0 {
				if key := cacheKey(i%500, 9); c.Intern(key) != key {
					t.Errorf("%q came back changed", key)
				}
				continue
			}
			bound := int64(1024 << (i / 20 % 5))
			c.SetMaxBytes(bound)
			c.Sweep()
			s := c.Stats()
			if s.MaxBytes != bound || s.Bytes > bound || s.Misses < last.Misses || s.Evictions < last.Evictions {
				t.Errorf("%+v follows %+v, under a bound of %d", s, last, bound)
			}
			last = s
		}
	})
	c.SetMaxBytes(1 << 20)
	copies := cachePasses(c, 2, 0, 1000, 12)
	c.SetMaxBytes(1 << 20)
	wantKept(t, c, copies, 95)
	c.SetMaxBytes(0)
	testkit.Equal(t, "kept under a bound of 0", countKept(c, copies), 0)
}
