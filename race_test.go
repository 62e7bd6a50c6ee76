//go:build !wasm

package tandem_test

import (
	"context"
	"fmt"
	"path/filepath"
	"testing"

	"go.uber.org/goleak"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
	"github.com/tandem/tandem/multiindex"
	"github.com/tandem/tandem/store"
	"github.com/tandem/tandem/store/boltstore"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type row struct {
	word string
	id   uint32
}

var (
	byWord = multiindex.Unique("word", func(r row) string { return r.word })
	byID   = multiindex.Ordered("id", func(r row) uint32 { return r.id })
)

// catalog enters each word in a container of every package, under one id.
type catalog struct {
	ids      intern.DupIndexer
	visits   concurrent.Map[uint32, int]
	entered  concurrent.Map[string, uint64]
	names    bimap.Map[string, uint32]
	rows     *multiindex.Table[row]
	dict     *store.Dictionary
	saved    *store.Map[string, uint32]
	savedIDs intern.DupIndexerOf[uint64]
}

func (c *catalog) visit(ctx context.Context, word string) error {
	id := c.ids.Insert(word)
	c.visits.Compute(id, func(n int, _ bool) (int, concurrent.Op) { return n + 1, concurrent.Store })
	if err := c.names.Put(word, id); err != nil {
		return err
	}
	savedID, err := c.dict.Insert(ctx, word)
	if err != nil {
		return err
	}
	c.savedIDs.Insert(savedID)
	// Both Inserts refuse a repeat, so they fail if the callback runs twice.
	first, _, err := c.entered.ComputeIfAbsent(word, func() (uint64, error) {
		if err := c.rows.Insert(row{word, id}); err != nil {
			return 0, err
		}
		return savedID, c.saved.Insert(ctx, word, id)
	})
	if err == nil && first != savedID {
		err = fmt.Errorf("%s is saved as %d and as %d", word, first, savedID)
	}
	return err
}

// audit takes snapshots in the reverse of the order in which visit writes, so
// each must lie within the next.
func (c *catalog) audit(ctx context.Context) (saved int, err error) {
	durable, err := store.Freeze(ctx, c.saved)
	if err != nil {
		return 0, err
	}
	rows, names, ids := c.rows.Snapshot(), c.names.Freeze(), c.ids.Freeze()
	for word, id := range durable.All() {
		if r, ok := byWord.Get(rows, word); !ok || r.id != id {
			return 0, fmt.Errorf("%s is saved as %d, but its row is %v", word, id, r)
		}
	}
	for r := range byID.All(rows) {
		if word, _ := ids.Value(r.id); word != r.word || !names.ContainsPair(r.word, r.id) {
			return 0, fmt.Errorf("row %v is not in the bimap or the dictionary", r)
		}
	}
	return durable.Len(), nil
}

func TestAllPackagesTogether(t *testing.T) {
	const goroutines = 16
	ctx, words := t.Context(), testkit.Words(testkit.Size(160))
	db, err := boltstore.Open(ctx, filepath.Join(t.TempDir(), "catalog.db"))
	testkit.NoError(t, err)
	defer func() { testkit.NoError(t, db.Close()) }()
	c := catalog{rows: multiindex.New[row](byWord, byID)}
	c.dict, err = store.OpenDictionary(ctx, db, "words")
	testkit.NoError(t, err)
	c.saved, err = store.OpenMap(ctx, db, "ids", store.StringCodec[string](), store.IntCodec[uint32]())
	testkit.NoError(t, err)

	testkit.Together(goroutines, func(g int) {
		for i := range words {
			err := c.visit(ctx, words[(i+g/2*len(words)/8)%len(words)])
			if err == nil && (i+g)%32 == 0 {
				_, err = c.audit(ctx)
			}
			if err != nil {
				t.Error(err)
				return
			}
		}
	})

	saved, err := c.audit(ctx)
	testkit.NoError(t, err)
	for _, n := range []int{saved, c.ids.Len(), c.visits.Len(), c.entered.Len(), c.names.Len(), c.rows.Len(), c.savedIDs.Len()} {
		testkit.Equal(t, "words", n, len(words))
	}
	for _, n := range c.visits.All() {
		testkit.Equal(t, "visits", n, goroutines)
	}
}
