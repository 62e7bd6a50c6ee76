package intern_test

import (
	"fmt"
	"testing"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

func TestALimitBoundsTheHeapWhateverTheCrowd(t *testing.T) {
	const batch = 64
	limit := testkit.Size(32 << 20)
	// Each string is a window on this, from another byte on.
	noise, rng := make([]byte, 1<<20), testkit.Rand(t)
	for i := range noise {
		noise[i] = byte(rng.Uint32())
	}
	text := string(noise)
	for _, c := range []struct {
		goroutines, size int
		byCount, same    bool
	}{
		{64, 100 << 10, false, false},
		{64, 16 << 10, false, false},
		{8, 100 << 10, false, false},
		{1000, 900, false, false},
		{64, 40 << 10, false, true},
		{64, 16 << 10, true, false},
	} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			var count int
			held := testkit.Retained(func() *intern.DupIndexer {
				d := intern.New(intern.WithMaxBytes(int64(limit)))
				if c.byCount {
					d = intern.New(intern.WithMaxCount(limit / c.size))
				}
				testkit.Together(c.goroutines, func(g int) {
					next, step := g, c.goroutines
					if c.same {
						next, step = 0, 1
					}
					var err error
					for ss := make([]string, batch); err == nil && next+batch*step+c.size < len(text); {
						for i := range ss {
							ss[i] = text[next:][:c.size]
							next += step
						}
						_, err = d.InsertBatch(nil, ss)
					}
				})
				count = d.Len()
				return d
			})
			testkit.Equal(t, "strings", count, limit/c.size)
			if most := int64(limit*3/2 + 32*count); held > most {
				t.Errorf("the indexer holds %d bytes, want at most %d", held, most)
			}
		})
	}
}

// After each short string, the end of a shared chunk is just too small for a long one.
func TestALimitBoundsTheHeapOfACopy(t *testing.T) {
	const limit = 32 << 20
	original := intern.New(intern.WithMaxBytes(limit))
	for i := 0; i < 250; i++ {
		original.Insert(cacheKey(i, 128<<10-16))
		original.Insert(cacheKey(i, 100))
	}
	frozen := original.Freeze()
	held := testkit.Retained(func() *intern.DupIndexer { return frozen.Unfreeze(intern.WithMaxBytes(limit)) })
	if held > limit*3/2 {
		t.Errorf("the copy holds %d bytes", held)
	}
}
