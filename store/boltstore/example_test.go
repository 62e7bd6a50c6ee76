//go:build !wasm

package boltstore_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/tandem/tandem/store"
	"github.com/tandem/tandem/store/boltstore"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func ExampleDB() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()
	path := filepath.Join(dir, "ids.db")

	for _, run := range [][]string{{"red", "green"}, {"blue", "red"}} {
		db, err := boltstore.Open(ctx, path)
		check(err)
		words, err := store.OpenDictionary(ctx, db, "words")
		check(err)
		ids, err := words.InsertBatch(ctx, nil, run)
		check(err)
		fmt.Println(ids)
		check(db.Close())
	}
	// Output:
	// [0 1]
	// [2 0]
}
