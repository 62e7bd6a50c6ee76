//go:build !amd64 || purego || race || tandem_explore

package fast

// Kernels reports whether the assembly routines may be used.
var Kernels = false

// Prefetch starts loading each address, which need not be valid.
func Prefetch([]uintptr) {}
