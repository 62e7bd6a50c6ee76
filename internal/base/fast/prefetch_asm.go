//go:build (amd64 || arm64) && !purego

package fast

// Prefetch starts loading the line at each address, which need not be valid.
//
//go:noescape
func Prefetch(addresses []uintptr)

// PrefetchWrite also takes the lines from other cores. A CAS waits for that
// alone, so taking several lines first turns several waits into one.
//
//go:noescape
func PrefetchWrite(addresses []uintptr)
