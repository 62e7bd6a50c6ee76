// Package bimap provides maps that are looked up from either side.
//
// [Map] is one to one and lock-free, and [Frozen] is its compact snapshot.
// [Ordered] is sorted on both sides, [Persistent] is an immutable value, [Multi]
// is many to many, and [Symmetric] holds partners; in those, reads never wait
// and writers take turns.
package bimap
