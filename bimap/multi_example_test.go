package bimap_test

import (
	"fmt"
	"slices"

	"github.com/tandem/tandem/bimap"
)

func ExampleMulti() {
	routes := bimap.NewMulti[string, string]()
	routes.ForcePut("AMS", "LHR")
	routes.ForcePut("AMS", "JFK")
	routes.ForcePut("CDG", "JFK")
	routes.ForcePut("CDG", "JFK")

	fmt.Println(routes.Len(), slices.Collect(routes.ValuesOf("AMS")))
	routes.DeletePair("AMS", "LHR")
	fmt.Println(routes.Inverse())
	// Output:
	// 3 [LHR JFK]
	// map[JFK:[AMS CDG]]
}

func ExampleManyToOneFrom() {
	types, err := bimap.ManyToOneFrom(map[string]string{"jpg": "image/jpeg", "jpeg": "image/jpeg", "png": "image/png"})
	if err != nil {
		panic(err)
	}
	fmt.Println(slices.Sorted(types.KeysOf("image/jpeg")))
	fmt.Println(types.Insert("png", "image/apng"))
	// Output:
	// [jpeg jpg]
	// false bimap: cannot bind "png" to "image/apng": key "png" is bound to "image/png"
}

func ExampleMultiSnapshot() {
	var roles bimap.Multi[string, string]
	roles.ForcePut("editor", "write")
	before := roles.Snapshot()
	roles.ForcePut("editor", "read")
	fmt.Println(before, &roles)
	// Output: map[editor:[write]] map[editor:[read write]]
}
