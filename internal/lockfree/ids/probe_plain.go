//go:build !amd64 || purego

package ids

// fast.Kernels is false in this build, so nothing calls these.

const noAssembly = "ids: no assembly in this build"

func hashTinies(*Text, *block, []string) uint64 { panic(noAssembly) }
func firstMatches(*Text, *block, int)           { panic(noAssembly) }
func tinyIDs(*Text, *block, []string) uint64    { panic(noAssembly) }
func find1To16(*Text, string) (id, h uint32)    { panic(noAssembly) }
func find17To48(*Text, string) (id, h uint32)   { panic(noAssembly) }
func find49To254(*Text, string) (id, h uint32)  { panic(noAssembly) }
