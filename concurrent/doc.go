// Package concurrent provides [Map], a typed, lock-free hash map with every
// method of [sync.Map].
//
// # Waiting and atomicity
//
// Each operation on one key, and Clear, takes effect at one instant. Reads are
// wait-free. Writes are lock-free: a goroutine that stops in the middle of a
// write or a resize holds up no other. Only the Compute methods wait, and only
// for each other. A resize copies one shard, never the whole map.
//
// # The Compute contract
//
//  1. Callbacks on one key take turns. So where only Compute methods write a key,
//     each callback runs exactly once, and a crowd calling ComputeIfAbsent builds
//     the value once.
//  2. Nothing else waits for a callback: no read, no plain write (even to that
//     key), no Compute on another key, no resize.
//  3. The result is installed only if the key still holds the very entry that the
//     callback saw. If a plain write got in between, Compute and ComputeIfPresent
//     run the callback again, and ComputeIfAbsent returns the value that won.
//  4. A callback may use the map freely, but must not change its own key. Nested
//     Computes are like nested locks: take keys in one order everywhere, and
//     never the same key twice, or they deadlock.
//  5. A panic or [runtime.Goexit] in a callback changes nothing and hands the
//     turn on.
//
// A Compute that waits is blocked on a channel, so code that uses it can be tested
// under testing/synctest.
package concurrent
