//go:build !wasm

package boltstore_test

import (
	"errors"
	"os"
	"runtime"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/tandem/tandem/store"
	"github.com/tandem/tandem/store/boltstore"
	st "github.com/tandem/tandem/store/internal/storetest"
	"github.com/tandem/tandem/store/storetest"
)

func borrow(t *testing.T, handle *bolt.DB) *boltstore.DB {
	db, err := boltstore.OpenDB(t.Context(), handle)
	st.Check(t, err)
	t.Cleanup(func() { st.Check(t, db.Close()) })
	return db
}

func overwrite(path string, data []byte) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		_, err = f.Write(data)
		err = errors.Join(err, f.Close())
	}
	return err
}

func TestEveryCallNoticesWhatHappensToAnOpenFile(t *testing.T) {
	t.Parallel()
	if runtime.GOOS == "windows" {
		t.Skip("Windows allows none of this")
	}
	fill := func(path string, words ...string) (*boltstore.DB, *store.Dictionary, *st.StringMap, []byte) {
		db := open(t, path)
		d, m := st.Dictionary(t, db, "d"), st.Map(t, db, "m")
		st.Insert(t, d, words[0])
		older := read(t, path)
		st.Insert(t, d, words[1:]...)
		return db, d, m, older
	}
	twin := newPath(t)
	fill(twin, "x", "y", "c") // as many commits and pages, and the same last string
	for name, c := range map[string]struct {
		harm func(path string, older []byte) error
		want error
	}{
		"deleted": {func(path string, _ []byte) error { return os.Remove(path) }, store.ErrDataLost},
		"replaced": {func(path string, older []byte) error {
			return errors.Join(os.WriteFile(path+"~", older, 0o666), os.Rename(path+"~", path))
		}, store.ErrDataLost},
		"rolled back": {overwrite, store.ErrDataLost},
		"overwritten": {func(path string, _ []byte) error { return overwrite(path, read(t, twin)) }, store.ErrDataLost},
		"truncated":   {func(path string, _ []byte) error { return os.Truncate(path, 0) }, store.ErrCorrupt},
		"zeroed":      {func(path string, older []byte) error { return overwrite(path, make([]byte, len(older))) }, store.ErrCorrupt},
	} {
		for first := range 4 {
			t.Run(name, func(t *testing.T) {
				ctx, path := t.Context(), newPath(t)
				db, d, m, older := fill(path, "a", "b", "c")
				st.Check(t, c.harm(path, older))
				calls := []func() error{
					func() error { _, err := d.Len(ctx); return err },
					func() error { _, err := d.Insert(ctx, "d"); return err },
					func() error { return m.Put(ctx, "a", "1") },
					func() error { _, _, err := m.Get(ctx, "a"); return err },
				}
				for i := range calls {
					st.Is(t, calls[(first+i)%len(calls)](), c.want)
				}
				st.Check(t, db.Close())
			})
		}
	}
}

func TestTheCallersOwnHandle(t *testing.T) {
	t.Parallel()
	handle, err := bolt.Open(newPath(t), 0o666, nil)
	st.Check(t, err)
	t.Cleanup(func() { st.Check(t, handle.Close()) })
	own := func(tx *bolt.Tx) error {
		b, err := tx.CreateBucketIfNotExists([]byte("own"))
		if err == nil {
			_, err = b.NextSequence()
		}
		return err
	}
	kept := st.Dictionary(t, borrow(t, handle), "kept")
	storetest.Run(t, storetest.Target{Connect: func(t *testing.T) store.Backend {
		st.Check(t, handle.Update(own))
		return borrow(t, handle)
	}})
	storetest.RunClosed(t, borrow(t, handle))
	st.Check(t, handle.Update(own))
	st.Same(t, st.Insert(t, kept, "a"), []uint64{0})
}

func versionOf(t *testing.T, path string) (version string) {
	edit(t, path, func(tx *bolt.Tx) error {
		version = string(tx.Bucket([]byte("tandem")).Get([]byte("version")))
		return nil
	})
	return version
}

// A copy between two commits is what a kill would leave.
func TestStringsThatAreNotIndexedYet(t *testing.T) {
	t.Parallel()
	path, words := newPath(t), st.Words("w", 70_000)
	db := open(t, path)
	d := st.Dictionary(t, db, "d", st.Uncached)
	ids := append(st.Insert(t, d, words[:33_000]...), st.Insert(t, d, words[33_000:]...)...)
	st.Same(t, st.Insert(t, d, words[69_999], "new", words[0]), []uint64{69_999, 70_000, 0})
	killed := newPath(t)
	st.Check(t, os.WriteFile(killed, read(t, path), 0o666))
	st.Check(t, db.Close())
	st.Equal(t, versionOf(t, path), "1")
	st.Equal(t, versionOf(t, killed), "1.1")

	for _, path := range []string{path, killed} {
		db = open(t, path, boltstore.WithReadOnly())
		st.Holds(t, st.Dictionary(t, db, "d", store.WithReadOnly(), st.Uncached), words, ids)
		st.Check(t, db.Close())
	}
	db = open(t, killed)
	d = st.Dictionary(t, db, "d", st.Uncached)
	st.Same(t, st.Insert(t, d, "newer", "new"), []uint64{70_001, 70_000})
	st.Check(t, d.Skip(t.Context(), 8))
	st.Same(t, st.Insert(t, d, "newest", "newer", words[40_000]), []uint64{70_010, 70_001, 40_000})
	st.Check(t, store.DropDictionary(t.Context(), db, "d"))
	st.Check(t, db.Close())
	st.Equal(t, versionOf(t, killed), "1")
}
