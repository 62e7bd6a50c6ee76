// Package bimap provides maps that are looked up from either side.
//
// [Map] is one to one and lock-free, and [Frozen] is its compact snapshot.
// [Ordered] is sorted on both sides, [Persistent] is an immutable value, [Multi]
// is many to many, and [Symmetric] holds partners; in those, reads never wait
// and writers run one at a time.
//
// # Conflicts
//
// In a one-to-one map, the name of a write says what a conflict does:
//
//	          the key is taken    another key holds the value
//	Insert    *ConflictError      *ConflictError
//	Put       rebinds the key     *ConflictError
//	ForcePut  rebinds the key     evicts that pair
//
// # Saving
//
// Every type saves as JSON, YAML and gob. It comes back equal and in the same order, or
// saving fails. Give json.Marshal a pointer to a struct that holds a live map by value.
// Otherwise it misses the map's methods and writes {}.
package bimap
