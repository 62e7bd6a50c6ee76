//go:build !amd64 || purego

package ids

import (
	"unsafe" // The signatures match the assembly's.

	"github.com/tandem/tandem/internal/hashing"
)

const noAssembly = "ids: no assembly in this build"

func firstMatches([]shard, *hashing.Block, []ref) { panic(noAssembly) }

func shortIDs(*unsafe.Pointer, *[32][4]int8, *hashing.Block, *[Block]ref, []string, *uint32) uint64 {
	panic(noAssembly)
}
