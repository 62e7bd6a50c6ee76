package bimap_test

import (
	"fmt"

	"github.com/tandem/tandem/bimap"
)

func ExampleMap_Compute_forceStore() {
	var seats bimap.Map[string, int]
	seats.ForcePut("ada", 1)
	seats.ForcePut("bob", 2)

	_, _, err := seats.Compute("ada", func(seat int, _ bool) (int, bimap.Op) { return seat + 1, bimap.Store })
	fmt.Println(err != nil, seats.Len())

	seat, _, err := seats.Compute("ada", func(seat int, _ bool) (int, bimap.Op) { return seat + 1, bimap.ForceStore })
	fmt.Println(seat, err, seats.ContainsKey("bob"))
	// Output:
	// true 2
	// 2 <nil> false
}
