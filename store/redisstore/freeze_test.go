package redisstore_test

import (
	"fmt"
	"testing"

	"github.com/tandem/tandem/internal/testonly/redistest"
	"github.com/tandem/tandem/store"
	st "github.com/tandem/tandem/store/internal/storetest"
)

func TestLargeMapIsNeverReadInOneStep(t *testing.T) {
	t.Parallel()
	s := redistest.Start(t)
	db := open(t, s.URL())
	st.Check(t, st.Map(t, db, "m").Put(t.Context(), "a", "1"))
	const fill = `
		for i = 1, 250000 do
			redis.call('HSET', KEYS[1], 'kk' .. i, 'vv' .. i, 'vv' .. i, 'kk' .. i)
			redis.call('ZADD', KEYS[2], 0, 'kk' .. i, 0, 'vv' .. i)
		end
		return redis.call('HSET', KEYS[1], '#count', 250001)`
	s.Do("eval", fill, 2, keys(t, s, "*:map:*")[0], keys(t, s, "*:order:*")[0])

	raw, err := db.RawMap(t.Context(), "m", true)
	st.Check(t, err)
	_, err = raw.Scan(t.Context(), store.ByKey, "", 0)
	st.Says(t, err, "more than the 250000 pairs")

	// However large a page is asked for, the server is held for a bounded one.
	page, err := raw.Scan(t.Context(), store.ByKey, "", 1<<30)
	st.Check(t, err)
	st.Equal(t, fmt.Sprint(len(page.Pairs), page.Next != ""), "10000 true")
}
