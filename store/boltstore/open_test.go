//go:build !wasm

package boltstore_test

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/tandem/tandem/store"
	"github.com/tandem/tandem/store/boltstore"
	st "github.com/tandem/tandem/store/internal/storetest"
)

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	st.Check(t, err)
	return data
}

// filled returns a closed file whose dictionary "d" holds ss.
func filled(t *testing.T, ss ...string) (path string, ids []uint64) {
	t.Helper()
	path = newPath(t)
	db := open(t, path)
	ids = st.Insert(t, st.Dictionary(t, db, "d"), ss...)
	st.Check(t, db.Close())
	return path, ids
}

func TestFileHeldByAnotherProcess(t *testing.T) {
	t.Parallel()
	var ledger st.Ledger
	path := newPath(t)
	w := ledger.StartWriter(t, path, 1)
	w.Await(1)

	_, err := boltstore.Open(t.Context(), path)
	st.Is(t, err, boltstore.ErrLocked)
	st.Says(t, err, path)
	_, err = boltstore.Open(t.Context(), path, boltstore.WithReadOnly(), boltstore.WithLockTimeout(0))
	st.Is(t, err, boltstore.ErrLocked)
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	defer cancel()
	_, err = boltstore.Open(ctx, path, boltstore.WithLockTimeout(time.Hour))
	st.Is(t, err, context.DeadlineExceeded)

	w.Kill()
	ledger.Verify(t, open(t, path))
}

func TestReadOnlyFile(t *testing.T) {
	t.Parallel()
	missing := newPath(t)
	for range 2 { // the first try must create nothing
		_, err := boltstore.Open(t.Context(), missing, boltstore.WithReadOnly())
		st.Is(t, err, store.ErrNotFound)
		st.Is(t, err, fs.ErrNotExist)
	}

	path, ids := filled(t, "a", "")
	before := read(t, path)
	for range 2 { // both at once
		db := open(t, path, boltstore.WithReadOnly())
		st.Holds(t, st.Dictionary(t, db, "d", store.WithReadOnly()), []string{"a", ""}, ids)
		_, err := store.OpenDictionary(t.Context(), db, "d")
		st.Is(t, err, store.ErrReadOnly)
	}
	st.Same(t, read(t, path), before)
}

func TestBadPaths(t *testing.T) {
	t.Parallel()
	_, err := boltstore.Open(t.Context(), t.TempDir())
	st.Says(t, err, "not a regular file")
	_, err = boltstore.Open(t.Context(), filepath.Join(t.TempDir(), "no", "such.db"))
	st.Is(t, err, fs.ErrNotExist)
}

func TestOtherFilesAreLeftAlone(t *testing.T) {
	t.Parallel()
	path, _ := filled(t, st.Words("w", 3000)...)
	whole, page := read(t, path), os.Getpagesize()
	for _, data := range [][]byte{
		[]byte("x"), bytes.Repeat([]byte("some text\n"), 10_000), make([]byte, 8*page),
		whole[:100], whole[:page], whole[:2*page], whole[:5*page],
	} {
		path := newPath(t)
		st.Check(t, os.WriteFile(path, data, 0o666))
		for _, opts := range [][]boltstore.Option{nil, {boltstore.WithReadOnly()}, nil} { // no lock is left behind
			_, err := boltstore.Open(t.Context(), path, opts...)
			st.Is(t, err, store.ErrCorrupt)
		}
		st.Same(t, read(t, path), data)
	}
}

func TestLaterVersion(t *testing.T) {
	t.Parallel()
	path, _ := filled(t, "a")
	edit(t, path, func(tx *bolt.Tx) error { return tx.Bucket([]byte("tandem")).Put([]byte("version"), []byte("2")) })
	_, err := boltstore.Open(t.Context(), path)
	st.Is(t, err, store.ErrVersion)
}

// Each copy of a string in the file is damaged in turn: as a key in a leaf or a
// branch, and as a value. No call may then give a wrong answer or a second id.
func TestDamagedStrings(t *testing.T) {
	t.Parallel()
	words := st.Words("word", 400)
	for i := range words {
		words[i] += "."
	}
	path, ids := filled(t, words...)
	whole, caught := read(t, path), 0
	for _, word := range words {
		copies := bytes.Count(whole, []byte(word))
		if copies < 3 && word != "word7." { // a third copy is a branch's
			continue
		}
		for at := 0; copies > 0; copies-- {
			at += bytes.Index(whole[at:], []byte(word)) + 1
			for _, b := range []byte{0, 0xff} {
				data := bytes.Clone(whole)
				data[at] = b
				st.Check(t, os.WriteFile(path, data, 0o666))
				db := open(t, path)
				d := st.Dictionary(t, db, "d", st.Uncached)
				for i, s := range words {
					id, _, err1 := d.Lookup(t.Context(), s)
					text, _, err2 := d.Value(t.Context(), ids[i])
					if err := errors.Join(err1, err2); err != nil {
						st.Is(t, err, store.ErrCorrupt)
						caught++
					} else if id != ids[i] || text != s {
						t.Fatalf("with %q damaged, %q has id %d, and id %d has %q", word, s, id, ids[i], text)
					}
				}
				st.Check(t, db.Close())
			}
		}
	}
	st.Equal(t, caught > 0, true)
}

func TestBlankedPages(t *testing.T) {
	t.Parallel()
	words := st.Words("w", 500)
	path, ids := filled(t, words...)
	whole, page, caught := read(t, path), os.Getpagesize(), 0
	for at := 2 * page; at < len(whole); at += page {
		data, path := bytes.Clone(whole), newPath(t)
		clear(data[at : at+page])
		st.Check(t, os.WriteFile(path, data, 0o666))
		var d *store.Dictionary
		var got []uint64
		db, err := boltstore.Open(t.Context(), path)
		if err == nil {
			if d, err = store.OpenDictionary(t.Context(), db, "d"); err == nil {
				got, err = d.InsertBatch(t.Context(), nil, words)
			}
			st.Check(t, db.Close())
		}
		if err == nil {
			st.Same(t, got, ids)
		} else {
			st.Is(t, err, store.ErrCorrupt)
			caught++
		}
	}
	st.Equal(t, caught > 0, true)
}
