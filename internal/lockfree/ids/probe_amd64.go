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
)

// loadTables tells the assembly how to read a tiny string without a branch, by its length.
// The result is the two words that [hashing.Seed.Text1To16] reads.
//
//nolint:unused // The linter does not read assembly.
type loadTables struct {
	// windows is the offsets of four 4-byte loads that cover the string. For one of under 4
	// bytes they all point at its record's length byte, which the text follows.
	windows [32][4]int8
	// With AVX-512, a vector of the string's bytes is shuffled by the first half of
	// shuffles, and then ORed with the second.
	shuffles [maxTiny + 1][2][16]byte
}

//nolint:unused // The linter does not read assembly.
var tables = func() (t loadTables) {
	const zero = 0x80 // in a shuffle
	t.windows[0] = [4]int8{-1, -1, -1, -1}
	for n := int8(1); n <= maxTiny; n++ {
		pick, or := &t.shuffles[n][0], &t.shuffles[n][1]
		if n < 4 {
			t.windows[n] = t.windows[0]
			for i := 0; i < len(pick); i += 4 {
				copy(pick[i:], []byte{zero, 0, byte(n >> 1), byte(n - 1)})
				or[i] = byte(n)
			}
			continue
		}
		inner := min(n>>3, 1) * 4
		t.windows[n] = [4]int8{0, inner, n - 4 - inner, n - 4}
		for i := range pick {
			pick[i] = byte(t.windows[n][i/4]) + byte(i%4)
		}
	}
	return t
}()

// hashTinies reads and hashes each tiny string. It returns a bit for each of them, the
// last string's lowest. ss must not be empty.
//
//go:noescape
func hashTinies(t *Text, b *block, ss []string) (tiny uint64)

// firstMatches is [index.firstMatch] for the first n hashes of b.
//
//go:noescape
func firstMatches(t *Text, b *block, n int)

// tinyIDs stores the id in each ref's record if that is the tiny string's, and
// otherwise None. It returns a bit for each None, the last string's lowest.
//
//go:noescape
func tinyIDs(t *Text, b *block, ss []string) (missed uint64)

// find1To16 does the work of the three routines above for one tiny string. It returns the
// id or None, and the hash.
//
//go:noescape
func find1To16(t *Text, s string) (id, h uint32)

// find17To48 is the same for a string of 17 to 48 bytes.
//
//go:noescape
func find17To48(t *Text, s string) (id, h uint32)

// find49To254 is the same for a longer one, whose length still fits its record's byte.
//
//go:noescape
func find49To254(t *Text, s string) (id, h uint32)
