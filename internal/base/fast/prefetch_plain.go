//go:build !(amd64 || arm64) || purego

package fast

// Prefetch is only a hint, so here it does nothing.
func Prefetch([]uintptr) {}

// PrefetchWrite is only a hint, so here it does nothing.
func PrefetchWrite([]uintptr) {}
