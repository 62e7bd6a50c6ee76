//go:build !wasm

package boltstore_test

import (
	"path/filepath"
	"testing"

	"go.uber.org/goleak"

	"github.com/tandem/tandem/store"
	"github.com/tandem/tandem/store/boltstore"
	st "github.com/tandem/tandem/store/internal/storetest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func newPath(t testing.TB) string { return filepath.Join(t.TempDir(), "test.db") }

func open(t testing.TB, path string, opts ...boltstore.Option) *boltstore.DB {
	t.Helper()
	db, err := boltstore.Open(t.Context(), path, opts...)
	st.Check(t, err)
	t.Cleanup(func() { st.Check(t, db.Close()) })
	return db
}

func TestConformance(t *testing.T) {
	db := open(t, newPath(t))
	st.Run(t, st.Target{Connect: func(*testing.T) store.Backend { return db }, Partitions: 1})
	st.RunClosed(t, db)
}
