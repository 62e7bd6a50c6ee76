package redisstore_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/internal/testonly/redistest"
	"github.com/tandem/tandem/store"
	st "github.com/tandem/tandem/store/internal/storetest"
	"github.com/tandem/tandem/store/redisstore"
)

func TestAFullServerRefusesOnlyWhatIsNew(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	s, _ := pair(t)
	for _, url := range []string{s.URL(), s.URL() + waitForOne} {
		s.Do("config", "set", "maxmemory", 0)
		db := open(t, url)
		d, m := st.Dictionary(t, db, url, st.Uncached), st.Map(t, db, url)
		st.Check(t, m.Insert(ctx, "a", "1"))
		ids := st.Insert(t, st.Dictionary(t, open(t, s.URL()), url), "known")

		s.Do("config", "set", "maxmemory", 1)
		st.Holds(t, st.Dictionary(t, db, url), []string{"known"}, ids)
		st.Together(t, 5, func(g int) error {
			for i := range 100 {
				if g == 0 {
					if id, err := d.Insert(ctx, "known"); err != nil || id != ids[0] {
						return fmt.Errorf("a known string got %d: %w", id, err)
					}
				} else if _, err := d.InsertBatch(ctx, nil, []string{"known", fmt.Sprint(g, i)}); !errors.Is(err, store.ErrNoSpace) {
					return fmt.Errorf("a new string: %w", err)
				}
			}
			return nil
		})
		st.Is(t, m.Insert(ctx, "a", "2"), bimap.ErrDuplicateKey)
		st.Is(t, m.Insert(ctx, "b", "2"), store.ErrNoSpace)
		st.Equal(t, fmt.Sprintln(m.Delete(ctx, "absent")), " false <nil>\n")
		st.MapHolds(t, m, map[string]string{"a": "1"})
		st.Equal(t, st.Len(t, d), 1)
		st.Check(t, errors.Join(store.DropMap(ctx, db, url), store.DropDictionary(ctx, db, url)))
	}
}

func TestAStringThatTheServerRefusesHarmsNobodyElse(t *testing.T) {
	t.Parallel()
	for _, limit := range []string{"--proto-max-bulk-len", "--client-query-buffer-limit"} {
		ctx, db := t.Context(), open(t, redistest.Start(t, limit, "1mb").URL())
		d, m := st.Dictionary(t, db, "d"), st.Map(t, db, "m")
		for _, size := range []int{2 << 20, 16 << 20} {
			long := strings.Repeat("x", size)
			st.Together(t, 4, func(g int) (err error) {
				switch g {
				case 0:
					_, err = d.InsertBatch(ctx, nil, []string{fmt.Sprint(size, 0), long})
				case 1:
					err = m.Put(ctx, "k", long)
				default:
					for i := 0; i < 50 && err == nil; i++ {
						_, err = d.Insert(ctx, fmt.Sprint(size, i))
					}
					return err
				}
				if errors.Is(err, store.ErrTooLarge) {
					return nil
				}
				return fmt.Errorf("want ErrTooLarge, got %w", err)
			})
		}
	}
}

// Each batch fills a run, so they queue. Had each its own timeout, they would outlast the test's.
func TestTheTimeInTheQueueCounts(t *testing.T) {
	t.Parallel()
	s := redistest.Start(t)
	d := st.Dictionary(t, open(t, s.URL()+"?read_timeout=1h", brief), "d")
	defer s.Freeze()()
	st.Together(t, 300, func(g int) error {
		if _, err := d.InsertBatch(t.Context(), nil, st.Words(fmt.Sprint(g, "/"), 600)); !strings.Contains(fmt.Sprint(err), "gave up after 3s") {
			return fmt.Errorf("got %w", err)
		}
		return nil
	})
	refused(t, s.URL()+"?read_timeout=1h", "gave up", redisstore.WithTimeout(100*time.Millisecond))
}
