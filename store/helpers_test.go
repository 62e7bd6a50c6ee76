package store_test

import (
	"context"
	"path/filepath"
	"runtime"
	"sync/atomic"
	"testing"

	"go.uber.org/goleak"

	"github.com/tandem/tandem/store"
	"github.com/tandem/tandem/store/boltstore"
	st "github.com/tandem/tandem/store/internal/storetest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// tapped is a real back end that counts the strings and ids it is asked for, and
// lets a test step in between an answer and its return.
type tapped struct {
	store.Backend
	asked    atomic.Int64
	answered func(ctx context.Context) error
}

func newBackend(t testing.TB) *tapped {
	t.Helper()
	if runtime.GOARCH == "wasm" {
		t.Skip("bbolt does not run on WebAssembly")
	}
	db, err := boltstore.Open(t.Context(), filepath.Join(t.TempDir(), "test.db"))
	st.Check(t, err)
	t.Cleanup(func() { st.Check(t, db.Close()) })
	return &tapped{Backend: db}
}

func (b *tapped) tap(ctx context.Context, items int, err error) error {
	b.asked.Add(int64(items))
	if err != nil || b.answered == nil {
		return err
	}
	return b.answered(ctx)
}

func (b *tapped) RawDictionary(ctx context.Context, name string, partitions int, readOnly bool) (store.RawDictionary, error) {
	raw, err := b.Backend.RawDictionary(ctx, name, partitions, readOnly)
	return tappedDictionary{raw, b}, err
}

func (b *tapped) RawMap(ctx context.Context, name string, readOnly bool) (store.RawMap, error) {
	raw, err := b.Backend.RawMap(ctx, name, readOnly)
	return struct{ store.RawMap }{raw}, err
}

type tappedDictionary struct {
	store.RawDictionary
	backend *tapped
}

func (d tappedDictionary) Insert(ctx context.Context, ss []string) ([]uint64, error) {
	ids, err := d.RawDictionary.Insert(ctx, ss)
	return ids, d.backend.tap(ctx, len(ss), err)
}

func (d tappedDictionary) Lookup(ctx context.Context, ss []string) ([]uint64, error) {
	ids, err := d.RawDictionary.Lookup(ctx, ss)
	return ids, d.backend.tap(ctx, len(ss), err)
}

func (d tappedDictionary) Values(ctx context.Context, ids []uint64) ([]store.Entry, error) {
	entries, err := d.RawDictionary.Values(ctx, ids)
	return entries, d.backend.tap(ctx, len(ids), err)
}
