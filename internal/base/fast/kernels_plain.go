//go:build !amd64 || purego || race || tandem_explore

package fast

// Kernels is false: there are none for this build, or the race detector or the
// schedule explorer is on, and cannot see into them.
var Kernels = false

// Masked matters only where Kernels is true.
var Masked = false
