package strcache_test

import (
	"fmt"
	"strings"
	"testing"
	"weak"

	"go.uber.org/goleak"

	"github.com/tandem/tandem/internal/lockfree/strcache"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func newCache(maxBytes int64) *strcache.Cache {
	c := new(strcache.Cache)
	c.Init(maxBytes)
	return c
}

func TestRacingCrowd(t *testing.T) {
	testkit.EachSetting(t, func(t *testing.T) {
		r := testkit.Rand(t)
		for _, maxBytes := range []int64{0, 700, 5000, 64 << 10, 1 << 20} {
			c := newCache(maxBytes)
			for _, length := range []int{1, 900, 30} {
				texts := append(testkit.Texts(), "")
				for range 3000 {
					texts = append(texts, fmt.Sprint(r.IntN(1500), strings.Repeat("x", length)))
				}
				testkit.Together(4, func(g int) {
					for i := range texts {
						s := texts[(i+g*g)%len(texts)]
						if got := c.Intern(s); got != s {
							t.Errorf("Intern(%q) = %q", s, got)
						}
					}
				})
				testkit.NoError(t, c.Audit())
			}
		}
	})
}

func TestStoppedHolderStopsNobody(t *testing.T) {
	c := newCache(4096)
	c.Intern("old")
	c.ClaimAll()
	testkit.Equal(t, "results", []string{c.Intern("old"), c.Intern("new")}, []string{"old", "new"})
	testkit.Equal(t, "kept", []bool{c.Find("old") != nil, c.Find("new") != nil}, []bool{true, false})
}

func TestDroppedEntriesAreCollected(t *testing.T) {
	c := newCache(64 << 10)
	var held []string
	var others []weak.Pointer[strcache.Entry]
	for i := range 200 {
		s := c.Intern(fmt.Sprint(i))
		if i%2 == 0 {
			held = append(held, s)
		} else if e := c.Find(s); e != nil {
			others = append(others, weak.Make(e))
		}
	}
	for i := range 150_000 {
		c.Intern(fmt.Sprint("new", i/3))
	}
	testkit.LiveHeap()
	for _, w := range others {
		if e := w.Value(); e != nil {
			t.Errorf("%q is still alive", e.Text())
		}
	}
	testkit.Equal(t, "some were watched", len(others) > 90, true)
	testkit.Equal(t, "a held string", c.Intern(held[99]), "198")
}
