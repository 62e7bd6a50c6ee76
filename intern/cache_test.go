package intern_test

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

func ExampleCache() {
	cache := intern.NewCache(1 << 20)
	var methods []string
	for _, line := range []string{"GET /", "POST /cart", "GET /help"} {
		method, _, _ := strings.Cut(line, " ")
		methods = append(methods, cache.Intern(method)) // one "GET", and no line kept alive
	}
	fmt.Println(methods)
	// Output: [GET POST GET]
}

func sameCopy(a, b string) bool { return reflect.ValueOf(a).Pointer() == reflect.ValueOf(b).Pointer() }

// cacheKey is a distinct string of the given length for each i below 36 to the 5th.
func cacheKey(i, length int) string {
	digits := strconv.FormatInt(int64(i), 36)
	return strings.Repeat("-", length-len(digits)) + digits
}

// cachePasses interns n keys in turn, several times. It returns the last copies.
func cachePasses(c *intern.Cache, passes, first, n, length int) []string {
	copies := make([]string, n)
	for i := range passes * n {
		copies[i%n] = c.Intern(cacheKey(first+i%n, length))
	}
	return copies
}

func countKept(c *intern.Cache, copies []string) (kept int) {
	for _, s := range copies {
		if sameCopy(c.Intern(s), s) {
			kept++
		}
	}
	return kept
}

func wantKept(t *testing.T, c *intern.Cache, copies []string, percent int) {
	t.Helper()
	if kept := countKept(c, copies); kept*100 < percent*len(copies) {
		t.Errorf("kept %d of %d strings of %d bytes, want %d%%", kept, len(copies), len(copies[0]), percent)
	}
}

func TestCacheMisuse(t *testing.T) {
	testkit.ErrorNames(t, "negative", testkit.Panic(func() { intern.NewCache(-1) }), "maxBytes")
	testkit.ErrorNames(t, "Intern", testkit.Panic(func() { new(intern.Cache).Intern("") }), "NewCache")
	testkit.ErrorNames(t, "SetMaxBytes", testkit.Panic(func() { intern.NewCache(0).SetMaxBytes(-1) }), "SetMaxBytes")
	for _, call := range []func(*intern.Cache){
		func(c *intern.Cache) { c.Stats() }, func(c *intern.Cache) { c.Sweep() }, func(c *intern.Cache) { c.SetMaxBytes(1) },
	} {
		testkit.ErrorNames(t, "upkeep", testkit.Panic(func() { call(new(intern.Cache)) }), "NewCache")
	}
	testkit.ErrorNames(t, "InternBytes", testkit.Panic(func() { new(intern.Cache).InternBytes(nil) }), "NewCache")
}

func TestCacheLimits(t *testing.T) {
	for _, tc := range []struct {
		maxBytes int64
		length   int
		kept     bool
	}{
		{0, 5, false}, {300, 5, false}, {700, 5, true}, {4000, 1000, true}, {4000, 1001, false},
		{1 << 20, 1<<16 - 1, true}, {math.MaxInt64, 1 << 16, false}, {math.MaxInt64, 5, true},
	} {
		c, s := intern.NewCache(tc.maxBytes), cacheKey(1, tc.length)
		b := []byte(s)
		got := c.InternBytes(b)
		clear(b)
		again := c.Intern(s)
		testkit.Equal(t, fmt.Sprint(tc, ": equal, the caller's, kept"),
			[]bool{got == s && again == s, sameCopy(again, s), sameCopy(again, got)}, []bool{true, false, tc.kept})
	}
	if n, _ := testkit.Allocated(func() { intern.NewCache(math.MaxInt64).Intern("a") }); n > 64<<10 {
		t.Errorf("an unbounded cache of one string took %d bytes", n)
	}
}

func TestCacheKeepsAtFirstSight(t *testing.T) {
	c := intern.NewCache(16 << 20)
	wantKept(t, c, cachePasses(c, 1, 0, 50_000, 12), 99)
	for i := range 50_000 {
		if s := cacheKey(i, 13); !sameCopy(c.Intern(s), c.Intern(s)) {
			t.Fatalf("two calls gave two copies of %q", s)
		}
	}
}

func TestCacheFillsItsBoundAsLengthsShift(t *testing.T) {
	const maxBytes = 512 << 10
	for _, lengths := range [][]int{{5}, {5000}, {40_000}, {5, 5000}, {5000, 5}, {5, 100}, {100, 5}} {
		last, tried, kept := lengths[len(lengths)-1], 0, 0
		fill := func() *intern.Cache {
			c := intern.NewCache(maxBytes)
			for phase, length := range lengths {
				n := maxBytes / (length + 28)
				testkit.Together(2, func(g int) {
					for i := range 6 * n {
						c.Intern(cacheKey((2*phase+g)<<20+i/3, length))
					}
				})
			}
			if last <= 5000 {
				n := maxBytes * 6 / 10 / (last + 28)
				tried, kept = tried+n, kept+countKept(c, cachePasses(c, 10, 1<<24, n, last))
			}
			return c
		}
		got := testkit.Retained(fill)
		// Eviction is random, and one cache has too few long strings to show its rate.
		for tried > 0 && tried < 300 {
			fill()
		}
		if kept*100 < 90*tried {
			t.Errorf("lengths %v: kept %d of %d strings, want 90%%", lengths, kept, tried)
		}
		t.Logf("lengths %v: %d%% of the bound", lengths, got*100/maxBytes)
		if got > maxBytes || got < maxBytes*7/10 {
			t.Errorf("lengths %v: holds %d bytes of %d", lengths, got, maxBytes)
		}
	}
}

func TestCacheFloodAndShift(t *testing.T) {
	for _, length := range []int{5, 40, 5000} {
		// Eviction is random, and one cache has too few long strings to show its rate.
		n, tried, learnt := 1<<19/(length+28), 0, 0
		for ; tried < 500; tried += n {
			c := intern.NewCache(1 << 20)
			common := cachePasses(c, 2, 0, n, length)
			cachePasses(c, 1, n, 20*n, length)
			wantKept(t, c, common, 99)
			learnt += countKept(c, cachePasses(c, 8, 30*n, n, length))
		}
		if learnt*100 < 95*tried {
			t.Errorf("after a shift, kept %d of %d strings of %d bytes, want 95%%", learnt, tried, length)
		}
	}
}

func TestCacheAllocations(t *testing.T) {
	c := intern.NewCache(1 << 20)
	for _, length := range []int{0, 3, 12, 40, 100, 300} {
		hit := testing.AllocsPerRun(10, func() {
			var onStack [300]byte
			c.Intern(c.InternBytes(onStack[:length]))
		})
		testkit.Equal(t, fmt.Sprint("a hit on ", length, " bytes"), hit, 0)
	}
	c = intern.NewCache(100)
	testkit.Equal(t, "a miss", testing.AllocsPerRun(10, func() { c.Intern("absent") }), 1)
}

func TestCacheKeepsAtFirstSightUntilNearlyFull(t *testing.T) {
	const maxBytes = 256 << 10
	c := intern.NewCache(maxBytes)
	wantKept(t, c, cachePasses(c, 1, 0, maxBytes/32*9/10, 5), 99)
}
