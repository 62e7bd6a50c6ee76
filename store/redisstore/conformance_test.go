package redisstore_test

import (
	"context"
	"testing"
	"time"

	"github.com/redis/go-redis/v9/logging"

	"github.com/tandem/tandem/internal/testonly/redistest"
	"github.com/tandem/tandem/store"
	st "github.com/tandem/tandem/store/internal/storetest"
	"github.com/tandem/tandem/store/redisstore"
	"github.com/tandem/tandem/store/storetest"
)

func TestMain(m *testing.M) {
	logging.Disable()
	st.Main(m, openPatiently)
}

// patient outlasts any stall of a busy machine.
var patient = redisstore.WithTimeout(2 * time.Minute)

const waitForOne = "?wait_replicas=1"

func openPatiently(ctx context.Context, url string) (store.Backend, error) {
	return redisstore.Open(ctx, url, patient)
}

func open(t testing.TB, url string, opts ...redisstore.Option) *redisstore.DB {
	t.Helper()
	db, err := redisstore.Open(t.Context(), url, append([]redisstore.Option{patient}, opts...)...)
	st.Check(t, err)
	t.Cleanup(func() { st.Check(t, db.Close()) })
	return db
}

// keys returns the keys on a server that match a pattern.
func keys(t testing.TB, s *redistest.Server, pattern string) []string {
	t.Helper()
	found, err := s.Do("keys", pattern).StringSlice()
	st.Check(t, err)
	return found
}

func conform(t *testing.T, url string, partitions int) {
	storetest.Run(t, storetest.Target{Connect: func(t *testing.T) store.Backend { return open(t, url) }, Partitions: partitions})
	st.RunProcesses(t, openPatiently, url, partitions)
	st.RunClosed(t, open(t, url))
}

func TestConformanceAlone(t *testing.T) {
	t.Parallel()
	conform(t, redistest.Start(t).URL(), 1)
}

func TestConformanceCluster(t *testing.T) {
	t.Parallel()
	c := redistest.StartCluster(t)
	conform(t, c.URL()+waitForOne, 5)
	for _, node := range c.Primaries {
		st.Equal(t, node.Info("errorstat_MOVED"), "") // each request went straight to its node
	}
}
