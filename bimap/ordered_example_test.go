package bimap_test

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/tandem/tandem/bimap"
)

func ExampleOrdered() {
	ports := bimap.NewOrdered[string, int]()
	ports.ForcePut("ssh", 22)
	ports.ForcePut("https", 443)
	ports.ForcePut("redis", 6379)
	fmt.Println(ports.Insert("sftp", 22))

	for name, port := range ports.AtLeast("r").All() {
		fmt.Println(name, port)
	}
	fmt.Println(ports.Inverse().Below(1024).Last())
	// Output:
	// bimap: cannot bind "sftp" to 22: value 22 belongs to "ssh"
	// redis 6379
	// ssh 22
	// 443 https true
}

func ExampleOrderedRange() {
	var releases bimap.Ordered[int, string]
	releases.ForcePut(2019, "buster")
	releases.ForcePut(2021, "bullseye")
	releases.ForcePut(2023, "bookworm")

	fmt.Println(releases.AtMost(2022).Last())
	fmt.Println(releases.DeleteRange(releases.Below(2023)), &releases)
	// Output:
	// 2021 bullseye true
	// 2 map[2023:bookworm]
}

func ExampleOrderedSnapshot() {
	ranks := bimap.NewOrdered[int, string]()
	ranks.ForcePut(1, "gold")
	before := ranks.Snapshot()
	ranks.ForcePut(2, "silver")
	fmt.Println(before, ranks)
	// Output: map[1:gold] map[1:gold 2:silver]
}

// An order defines identity, so keys need not be comparable.
func ExampleNewOrderedFunc() {
	formats := bimap.NewOrderedFunc(bytes.Compare, cmp.Compare[string])
	formats.ForcePut([]byte{0x1f, 0x8b}, "gzip")
	fmt.Println(formats.Get([]byte{0x1f, 0x8b}))
	fmt.Println(formats.GetKey("gzip"))
	// Output:
	// gzip true
	// [31 139] true
}
