//go:build !purego

package hashing

import "hash/maphash"

// Sum hashes a key so as to agree with ==.
func Sum[K comparable](seed maphash.Seed, key K) uint64 { return maphash.Comparable(seed, key) }

// Write adds a key to h so as to agree with ==.
func Write[K comparable](h *maphash.Hash, key K) { maphash.WriteComparable(h, key) }
