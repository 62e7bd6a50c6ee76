package redisstore_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"testing"

	"github.com/tandem/tandem/internal/testonly/redistest"
	"github.com/tandem/tandem/store"
	"github.com/tandem/tandem/store/redisstore"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// Every process that runs this gets the same ids.
func ExampleDB() {
	ctx := context.Background()
	db, err := redisstore.Open(ctx, os.Getenv("REDIS_URL"), redisstore.WithReplicas(1))
	check(err)
	defer func() { check(db.Close()) }()
	words, err := store.OpenDictionary(ctx, db, "words", store.WithPartitions(16))
	check(err)
	ids, err := words.InsertBatch(ctx, nil, []string{"red", "green"})
	check(err)
	fmt.Println(ids)
}

// The Example needs a server, so this runs it.
func TestExampleStoresItsWords(t *testing.T) {
	url := redistest.StartCluster(t).URL()
	t.Setenv("REDIS_URL", url)
	ExampleDB()

	db, err := redisstore.Open(t.Context(), url)
	check(err)
	defer func() { check(db.Close()) }()
	words, err := store.OpenDictionary(t.Context(), db, "words", store.WithReadOnly())
	check(err)
	if n, err := words.Len(t.Context()); n != 2 || err != nil {
		t.Errorf("Len() = %d, %v; want 2", n, err)
	}
}
