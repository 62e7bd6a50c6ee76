//go:build !wasm

package boltstore_test

import (
	"context"
	"path/filepath"
	"testing"
	"time"

	"github.com/tandem/tandem/store"
	"github.com/tandem/tandem/store/boltstore"
	st "github.com/tandem/tandem/store/internal/storetest"
	"github.com/tandem/tandem/store/storetest"
)

func TestMain(m *testing.M) { st.Main(m, openWhenUnlocked) }

func openWhenUnlocked(ctx context.Context, path string) (store.Backend, error) {
	return boltstore.Open(ctx, path, boltstore.WithLockTimeout(time.Minute))
}

func newPath(t testing.TB) string { return filepath.Join(t.TempDir(), "test.db") }

func open(t testing.TB, path string, opts ...boltstore.Option) *boltstore.DB {
	t.Helper()
	db, err := boltstore.Open(t.Context(), path, opts...)
	st.Check(t, err)
	t.Cleanup(func() { st.Check(t, db.Close()) })
	return db
}

func TestProcesses(t *testing.T) {
	t.Parallel()
	st.RunProcesses(t, openWhenUnlocked, newPath(t), 1)
}

func TestConformance(t *testing.T) {
	t.Parallel()
	db := open(t, newPath(t))
	storetest.Run(t, storetest.Target{Connect: func(*testing.T) store.Backend { return db }, Partitions: 1})
	st.RunClosed(t, db)
}
