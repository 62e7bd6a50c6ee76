package redisstore_test

import (
	"testing"

	"go.uber.org/goleak"

	"github.com/tandem/tandem/internal/redistest"
	"github.com/tandem/tandem/store"
	st "github.com/tandem/tandem/store/internal/storetest"
	"github.com/tandem/tandem/store/redisstore"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func open(t testing.TB, url string, opts ...redisstore.Option) *redisstore.DB {
	t.Helper()
	db, err := redisstore.Open(t.Context(), url, opts...)
	st.Check(t, err)
	t.Cleanup(func() { st.Check(t, db.Close()) })
	return db
}

func conform(t *testing.T, url string, partitions int) {
	st.Run(t, st.Target{Connect: func(t *testing.T) store.Backend { return open(t, url) }, Partitions: partitions})
	st.RunClosed(t, open(t, url))
}

func TestConformanceAlone(t *testing.T) {
	t.Parallel()
	conform(t, redistest.Start(t).URL(), 1)
}

func TestConformanceCluster(t *testing.T) {
	t.Parallel()
	conform(t, redistest.StartCluster(t).URL()+"?wait_replicas=1", 5)
}
