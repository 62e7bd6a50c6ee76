package intern_test

import (
	"bytes"
	"fmt"
	"log"
	"strings"

	"github.com/tandem/tandem/intern"
)

func ExampleDupIndexer() {
	var words intern.DupIndexer
	fmt.Println(words.Insert("hello"), words.Insert("world"), words.Insert("hello"))
	fmt.Println(words.Value(1))
	// Output:
	// 0 1 0
	// world true
}

func ExampleDupIndexer_InsertBatch() {
	var words intern.DupIndexer
	fmt.Println(words.InsertBatch(nil, strings.Fields("to be or not to be")))
	// Output: [0 1 2 3 0 1] <nil>
}

func ExampleDupIndexerOf() {
	var numbers intern.DupIndexerOf[int]
	fmt.Println(numbers.Insert(42), numbers.Insert(13), numbers.Insert(42))
	// Output: 0 1 0
}

func ExampleOption() {
	labels := intern.New(intern.WithMaxCount(1))
	fmt.Println(labels.TryInsert("known"))
	_, err := labels.TryInsert("one too many")
	fmt.Println(err)
	// Output:
	// 0 <nil>
	// intern: indexer is full
}

func ExampleFrozen() {
	var words intern.DupIndexer
	words.Insert("hello")

	var file bytes.Buffer
	if _, err := words.Freeze().WriteTo(&file); err != nil {
		log.Fatal(err)
	}
	loaded, err := intern.LoadNoCopy(file.Bytes())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(loaded.Lookup("hello"))
	fmt.Println(loaded.Unfreeze().Insert("world"))
	// Output:
	// 0 true
	// 1
}

func ExampleFrozenOf() {
	var points intern.DupIndexerOf[[2]int]
	points.Insert([2]int{3, 4})
	snapshot := points.Freeze()
	points.Insert([2]int{5, 12})
	fmt.Println(snapshot, &points)
	// Output: [[3 4]] [[3 4] [5 12]]
}

func ExampleStats() {
	var words intern.DupIndexer
	for _, word := range strings.Fields("to be or not to be") {
		words.Insert(word)
	}
	stats := words.Stats()
	fmt.Println(stats.Count, "strings of", stats.TextBytes, "bytes")
	// Output: 4 strings of 9 bytes
}
