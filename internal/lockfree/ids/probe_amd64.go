//go:build amd64 && !purego

package ids

import (
	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/lockfree/shards"
)

// These routines are in assembly for what the compiler will not do: prefetch,
// compare four slots at once, and choose an address without a branch. On amd64 an
// aligned load is an atomic load, as in sync/atomic.

// Layouts from other packages, which reach the assembly through go_asm.h.
//
//nolint:unused // The linter does not read assembly.
const (
	directoryAt                     = shards.DirectoryAt
	shardSize, shardFirst, shardLen = shards.ShardSize, shards.FirstAt, shards.LenAt
	seedA, seedB, seedSpread        = hashing.SeedAAt, hashing.SeedBAt, hashing.SeedSpreadAt
	seedC, seedD                    = hashing.SeedCAt, hashing.SeedDAt
	maxShort, shufflesAt            = hashing.MaxShort, hashing.ShufflesAt
)

// hashShorts stores the digest and hash of each short string. It returns a bit
// for each of them, the last string's lowest. ss must not be empty.
//
//go:noescape
func hashShorts(t *Text, b *block, ss []string) (short uint64)

// firstMatches is Text.firstMatches, but may give 0 near the end of a shard.
//
//go:noescape
func firstMatches(t *Text, b *block, n int)

// shortIDs stores the id in each ref's record if that is the short string's, and
// otherwise None. It returns a bit for each None, the last string's lowest.
//
//go:noescape
func shortIDs(t *Text, b *block, ss []string, ids *uint32) (missed uint64)

// probeShort does the work of hashShorts, firstMatches and shortIDs for one short string.
// It returns the id or None, and the hash.
//
//go:noescape
func probeShort(t *Text, s string) (id, h uint32)

// probeTriple is the same for a string that is [hashing.IsTriple].
//
//go:noescape
func probeTriple(t *Text, s string) (id, h uint32)

// probeLong is the same for a longer one, whose length still fits its record's byte.
//
//go:noescape
func probeLong(t *Text, s string) (id, h uint32)
