// Package store provides bimaps and dictionaries that outlive or span processes.
//
// A [Dictionary] gives strings 64-bit ids that never change. A [Map] is a
// one-to-one map of any two types that have a [Codec]. Both live, under a name,
// in a [Backend]: a file from package boltstore, or a Redis server or cluster
// from package redisstore. This package links neither.
//
// Both types are safe for concurrent use, and need no Close: close the back end.
//
// Every method that reaches the back end waits for it, or until its context is
// done. A write that fails because of its context, the disk or the network has
// made its whole change or none of it, and the caller cannot tell which. A batch
// may take several such steps.
package store
