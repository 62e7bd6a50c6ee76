package bimap_test

import (
	"fmt"

	"github.com/tandem/tandem/bimap"
)

func ExampleSymmetric() {
	var opposites bimap.Symmetric[string]
	opposites.ForcePut("up", "down")

	fmt.Println(opposites.Get("up"))
	fmt.Println(opposites.Get("down"))
	fmt.Println(opposites.Len())
	// Output:
	// down true
	// up true
	// 1
}

func ExampleSymmetricSnapshot() {
	var cables bimap.Symmetric[int]
	cables.ForcePut(1, 2)
	before := cables.Snapshot()
	cables.ForcePut(3, 2)
	fmt.Println(before, &cables)
	// Output: map[1:2] map[2:3]
}
