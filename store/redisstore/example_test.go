package redisstore_test

import (
	"context"
	"fmt"
	"log"
	"os"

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
