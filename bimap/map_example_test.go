package bimap_test

import (
	"errors"
	"fmt"
	"maps"

	"github.com/tandem/tandem/bimap"
)

func ExampleMap() {
	var ports bimap.Map[string, int]
	ports.ForcePut("http", 80)
	ports.ForcePut("ssh", 22)

	fmt.Println(ports.Get("ssh"))
	fmt.Println(ports.GetKey(80))
	fmt.Println(ports.Insert("www", 80))
	fmt.Println(ports.Inverse())
	// Output:
	// 22 true
	// http true
	// bimap: cannot bind "www" to 80: value 80 belongs to "http"
	// map[22:ssh 80:http]
}

func ExampleMap_InsertAll() {
	ports := bimap.New[string, int](bimap.WithCapacity(100))
	ports.ForcePut("http", 80)

	err := ports.InsertAll(maps.All(map[string]int{"ssh": 22, "www": 80}))
	fmt.Println(errors.Is(err, bimap.ErrDuplicateValue), ports)
	// Output: true map[http:80]
}

func ExampleMap_Compute() {
	var ports bimap.Map[string, int]
	ports.ForcePut("dev", 8080)

	fmt.Println(ports.Compute("dev", func(port int, _ bool) (int, bimap.Op) { return port + 1, bimap.Store }))
	fmt.Println(ports.ContainsValue(8080))
	// Output:
	// 8081 true <nil>
	// false
}

func ExampleConflictError() {
	var ports bimap.Map[string, int]
	ports.ForcePut("http", 80)

	var conflict *bimap.ConflictError[string, int]
	if err := ports.Put("www", 80); errors.As(err, &conflict) {
		fmt.Println(conflict.Refused.Key, "lost to", conflict.ByValue.Key)
	}
	// Output: www lost to http
}

func ExampleOverlap() {
	var ports bimap.Map[string, int]
	ports.ForcePut("http", 80)
	ports.ForcePut("www", 8080)

	evicted := ports.ForcePut("www", 80)
	fmt.Println(evicted.ByKey, evicted.ByValue, &ports)
	// Output: {www 8080} {http 80} map[www:80]
}

func ExampleResult() {
	var ports bimap.Map[string, int]
	ports.ForcePut("http", 80)

	fmt.Printf("%+v\n", ports.GetBatch(nil, []string{"http", "gopher"}))
	// Output: [{Value:80 Found:true} {Value:0 Found:false}]
}

func ExampleFrozen() {
	var ports bimap.Map[string, int]
	ports.ForcePut("http", 80)

	snapshot := ports.Freeze()
	ports.ForcePut("http", 8080)
	fmt.Println(snapshot, &ports)
	// Output: map[http:80] map[http:8080]
}

func ExampleDiff() {
	var ports bimap.Map[string, int]
	ports.ForcePut("http", 80)
	ports.ForcePut("telnet", 23)
	before := ports.Freeze()

	ports.ForcePut("http", 8080)
	ports.ForcePut("ssh", 22)
	ports.Delete("telnet")
	diff := before.Diff(ports.Freeze())
	fmt.Printf("added %v, removed %v, rebound %+v\n", diff.Added, diff.Removed, diff.Rebound)
	// Output: added [{ssh 22}], removed [{telnet 23}], rebound [{Key:http Old:80 New:8080}]
}

func ExampleMap_Replace() {
	var ports bimap.Map[string, int]
	ports.ForcePut("http", 80)

	err := ports.Replace(maps.All(map[string]int{"www": 80, "ssh": 22}))
	fmt.Println(&ports, err)
	// Output: map[ssh:22 www:80] <nil>
}
