module github.com/tandem/tandem/bench

go 1.24.0

require (
	github.com/alphadose/haxmap v1.4.0
	github.com/hashicorp/go-memdb v1.3.5
	github.com/orcaman/concurrent-map/v2 v2.0.1
	github.com/puzpuzpuz/xsync/v3 v3.5.1
	github.com/puzpuzpuz/xsync/v4 v4.5.0
	github.com/tandem/tandem v0.0.0
)

require (
	github.com/cespare/xxhash/v2 v2.3.0 // indirect
	github.com/hashicorp/go-immutable-radix v1.3.1 // indirect
	github.com/hashicorp/golang-lru v0.5.4 // indirect
	golang.org/x/exp v0.0.0-20221031165847-c99f073a8326 // indirect
	golang.org/x/sys v0.41.0 // indirect
)

replace github.com/tandem/tandem => ../
