package hashing_test

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/tandem/tandem/internal/base/knobs"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

const keys = 1 << 12

// crowding is how many pairs of hashes agree in the 10 bits from a shift up, as a
// multiple of what chance gives. It is what the length of a probe follows.
func crowding(hashes []uint64, shift int) float64 {
	var counts [1 << 10]int
	pairs := 0
	for _, h := range hashes {
		count := &counts[h>>shift%uint64(len(counts))]
		pairs += *count
		*count++
	}
	return float64(pairs) / (keys * (keys - 1) / 2 / float64(len(counts)))
}

func spreads[K comparable](t *testing.T, name string, key func(i uint64) K) {
	t.Helper()
	all, hashes := make([]K, keys), make([]uint64, keys)
	for i := range all {
		all[i] = key(uint64(i))
	}
	// The bits of the tag, a table's shard, an index's shard, and the home.
	shifts := [...]int{0, 8, 32, 54}
	var worst [len(shifts)]float64
	k, seeds := knobs.Default, testkit.Size(20)
	for seed := range seeds {
		k.Seed = uint64(seed + 1)
		restore := knobs.Set(k)
		hash := testkit.NewHash[K]()
		restore()
		for i := range all {
			hashes[i] = hash(all[i])
		}
		for i, shift := range shifts {
			worst[i] = max(worst[i], crowding(hashes, shift))
		}
	}
	for i, shift := range shifts {
		if worst[i] > 1.25 {
			t.Errorf("%s: the bits from %d collide %.2f times as often as chance", name, shift, worst[i])
		}
	}
}

func TestWeakIntegersSpreadLikeRandomOnes(t *testing.T) {
	for shift := 0; shift <= 52; shift += 2 {
		spreads(t, fmt.Sprint("multiples of 2^", shift), func(i uint64) uint64 { return i << shift })
	}
	spreads(t, "both halves alike", func(i uint64) uint64 { return i<<32 | i })
	spreads(t, "a grid", func(i uint64) uint64 { return i>>6<<32 | i&63 })
	spreads(t, "negative", func(i uint64) int64 { return -int64(i) })
	spreads(t, "32 bits", func(i uint64) uint32 { return uint32(i << 20) })
	spreads(t, "whole floats", func(i uint64) float64 { return float64(i) })
}

func TestWeakStringsSpreadLikeRandomOnes(t *testing.T) {
	for _, format := range []string{"%d", "%08d", "%016d", "%-16d", "user:%d", "https://example.com/%d/index.html", "%200d"} {
		spreads(t, format, func(i uint64) string { return fmt.Sprintf(format, i) })
	}
	spreads(t, "runs of zeros", func(i uint64) string { return strings.Repeat("\x00", int(i%256)) + strings.Repeat("a", int(i/256)) })
	for _, n := range []int{2, 3, 4, 7, 8, 12, 16, 17, 32, 48} {
		for _, at := range []int{0, n/2 - 1, n - 2} {
			spreads(t, fmt.Sprintf("a counter at byte %d of %d", at, n), func(i uint64) string {
				b := make([]byte, n)
				binary.BigEndian.PutUint16(b[at:], uint16(i))
				return string(b)
			})
		}
	}
}

func TestEachContainerHasItsOwnSeed(t *testing.T) {
	a, b := testkit.NewHash[string](), testkit.NewHash[string]()
	for _, s := range testkit.Texts() {
		if a(s) == b(s) {
			t.Errorf("%d bytes hash alike under two seeds", len(s))
		}
	}
}
