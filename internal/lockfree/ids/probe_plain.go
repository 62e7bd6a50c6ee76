//go:build !amd64 || purego

package ids

// fast.Kernels is false in this build, so nothing calls these.

const noAssembly = "ids: no assembly in this build"

func hashShorts(*Text, *block, []string) uint64        { panic(noAssembly) }
func firstMatches(*Text, *block, int)                  { panic(noAssembly) }
func shortIDs(*Text, *block, []string, *uint32) uint64 { panic(noAssembly) }
func probeShort(*Text, string) (id, h uint32)          { panic(noAssembly) }
func probeTriple(*Text, string) (id, h uint32)         { panic(noAssembly) }
func probeLong(*Text, string) (id, h uint32)           { panic(noAssembly) }
