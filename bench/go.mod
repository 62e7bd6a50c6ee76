module github.com/tandem/tandem/bench

go 1.24.0

require (
	github.com/hashicorp/go-memdb v1.3.5
	github.com/tandem/tandem v0.0.0
)

require (
	github.com/hashicorp/go-immutable-radix v1.3.1 // indirect
	github.com/hashicorp/golang-lru v0.5.4 // indirect
)

replace github.com/tandem/tandem => ../
