//go:build amd64 && !purego && !race && !tandem_explore

package fast

import "golang.org/x/sys/cpu"

// Kernels reports whether the assembly kernels may be used.
var Kernels = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

// Masked reports whether they may use the masked byte loads of AVX-512.
var Masked = cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VL
