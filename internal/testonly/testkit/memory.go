package testkit

import "runtime"

// LiveHeap is the bytes that are reachable.
func LiveHeap() int64 {
	// The second cycle empties every sync.Pool.
	runtime.GC()
	runtime.GC()
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc)
}

// Retained returns the heap bytes that only build's result keeps alive.
func Retained[T any](build func() T) int64 {
	held := new(T)
	*held = build()
	with := LiveHeap()
	runtime.KeepAlive(held)
	without := LiveHeap()
	runtime.KeepAlive(build) // and so all that it refers to
	return with - without
}

// Allocated returns the bytes and objects that f allocates.
func Allocated(f func()) (bytes, objects int64) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return int64(after.TotalAlloc - before.TotalAlloc), int64(after.Mallocs - before.Mallocs)
}
