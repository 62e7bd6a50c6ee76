package bimap_test

import (
	"fmt"

	"github.com/tandem/tandem/bimap"
)

func ExamplePersistent() {
	var empty bimap.Persistent[string, string]
	defaults, _ := empty.ForcePut("ctrl+s", "save")
	custom, evicted := defaults.ForcePut("f2", "save")

	fmt.Println(defaults, custom, evicted.ByValue.Key)
	// Output: map[ctrl+s:save] map[f2:save] ctrl+s
}
