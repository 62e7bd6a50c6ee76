//go:build amd64 && !purego && !race && !tandem_explore

package fast

import "golang.org/x/sys/cpu"

// Kernels reports whether the assembly kernels may be used.
var Kernels = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2
