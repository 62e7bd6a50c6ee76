//go:build amd64 && !purego

package ids

import (
	"unsafe" // The chunks are held by their first bytes.

	"github.com/tandem/tandem/internal/hashing"
	"github.com/tandem/tandem/internal/shards"
)

// These routines are in assembly for prefetching, and for comparing four slots at
// once. On amd64 an aligned load is an atomic load, as in sync/atomic.

// Layouts from other packages, which reach the assembly through go_asm.h.
//
//nolint:unused // The linter does not read assembly.
const (
	shardSize, shardFirst, shardLen = shards.ShardSize, shards.FirstAt, shards.LenAt

	hashesAt  = unsafe.Offsetof(hashing.Block{}.Hashes)
	digestsAt = unsafe.Offsetof(hashing.Block{}.Digests)
	maxShort  = hashing.MaxShort
)

// firstMatches is index.firstMatch for each hash, but may give 0 near the end of
// a shard. refs must not be empty.
//
//go:noescape
func firstMatches(directory []shard, b *hashing.Block, refs []ref)

// shortIDs stores the id in each ref's record if that is the short string's, and
// otherwise None. It returns a bit for each None, the last string's lowest.
//
//go:noescape
func shortIDs(chunks *unsafe.Pointer, windows *[32][4]int8, b *hashing.Block, refs *[Block]ref, ss []string, ids *uint32) (missed uint64)
