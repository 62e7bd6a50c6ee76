package concurrent_test

import (
	"fmt"
	"hash/maphash"
	"regexp"
	"strings"

	"github.com/tandem/tandem/concurrent"
)

func ExampleMap() {
	var ages concurrent.Map[string, int]
	ages.Store("oak", 300)
	fmt.Println(ages.LoadOrStore("oak", 1))
	fmt.Println(ages.CompareAndSwap("oak", 300, 301))
	fmt.Println(ages.Load("oak"))
	// Output:
	// 300 true
	// true
	// 301 true
}

func ExampleMap_Compute() {
	counts := concurrent.NewMap[string, int](concurrent.WithCapacity(100))
	for _, word := range strings.Fields("to be or not to be") {
		counts.Compute(word, func(n int, _ bool) (int, concurrent.Op) { return n + 1, concurrent.Store })
	}
	fmt.Println(counts)
	// Output: map[be:2 not:1 or:1 to:2]
}

func ExampleMap_ComputeIfAbsent() {
	var compiled concurrent.Map[string, *regexp.Regexp]
	for _, pattern := range []string{"a+", "a+", "("} {
		_, loaded, err := compiled.ComputeIfAbsent(pattern, func() (*regexp.Regexp, error) { return regexp.Compile(pattern) })
		fmt.Println(loaded, err != nil)
	}
	// Output:
	// false false
	// true false
	// false true
}

func ExampleOp() {
	var holders concurrent.Map[string, int]
	holders.Store("file", 2)
	release := func(n int) (int, concurrent.Op) {
		if n == 1 {
			return 0, concurrent.Delete
		}
		return n - 1, concurrent.Store
	}
	fmt.Println(holders.ComputeIfPresent("file", release))
	fmt.Println(holders.ComputeIfPresent("file", release))
	// Output:
	// 1 true
	// 0 false
}

type trimmed struct{}

func (trimmed) Hash(h *maphash.Hash, s string) { h.WriteString(strings.TrimSpace(s)) }
func (trimmed) Equal(x, y string) bool         { return strings.TrimSpace(x) == strings.TrimSpace(y) }

func ExampleHasher() {
	ages := concurrent.NewMapWithHasher[string, int](trimmed{})
	ages.Store("oak", 300)
	fmt.Println(ages.Load(" oak\n"))
	// Output: 300 true
}
