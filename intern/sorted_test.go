package intern_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tandem/tandem/intern"
)

func ExampleFrozen_Sorted() {
	var fruit intern.DupIndexer
	fmt.Println(fruit.Insert("pear"), fruit.Insert("apple"), fruit.Insert("fig"))
	sorted, remap := fruit.Freeze().Sorted()
	fmt.Println(sorted.Slice(), remap)
	// Output:
	// 0 1 2
	// [apple fig pear] [2 0 1]
}

func TestSortedIDsCompareAsTheirStrings(t *testing.T) {
	// So few letters give many shared prefixes, and zeros that look like padding.
	r, d := rand.New(rand.NewPCG(1, 2)), indexerOf("")
	for range 5000 {
		s := make([]byte, r.IntN(14))
		for i := range s {
			s[i] = "\x00\x00a\xff"[r.IntN(4)]
		}
		d.InsertBytes(s)
	}
	f := d.Freeze()
	before := bytes.Clone(fileOf(f))
	sorted, remap := f.Sorted()
	want := slices.Sorted(slices.Values(d.Slice()))
	if !bytes.Equal(fileOf(sorted), fileOf(indexerOf(want...).Freeze())) || len(remap) != len(want) {
		t.Fatalf("the copy is not the strings in order, or %d ids are too few or too many", len(remap))
	}
	for old, s := range f.All() {
		if id, ok := sorted.Lookup(s); !ok || id != remap[old] {
			t.Fatalf("%q has id %d, but remap says %d", s, id, remap[old])
		}
	}
	if !bytes.Equal(fileOf(f), before) {
		t.Error("Sorted changed its receiver")
	}
}

func TestSortedOfNothingIsEmpty(t *testing.T) {
	for _, f := range []*intern.Frozen{{}, intern.New().Freeze()} {
		sorted, remap := f.Sorted()
		if _, ok := sorted.Lookup(""); ok || sorted.Len() != 0 || len(remap) != 0 {
			t.Errorf("got %v and %v", sorted, remap)
		}
	}
}
