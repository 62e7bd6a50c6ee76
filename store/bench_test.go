package store_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tandem/tandem/intern"
	st "github.com/tandem/tandem/store/internal/storetest"
)

// BenchmarkCachedHits draws 14-byte strings at random, in two goroutines, from a
// warm dictionary and from a DupIndexer. The two alternate, so a change in the
// machine's speed falls on both.
func BenchmarkCachedHits(b *testing.B) {
	const draws, batch = 1 << 20, 1024
	for _, n := range []int{1000, 1_000_000} {
		ctx, rng, words := b.Context(), rand.New(rand.NewPCG(1, 2)), make([]string, n)
		var peer intern.DupIndexer
		for i := range words {
			words[i] = fmt.Sprintf("%014d", i)
			peer.Insert(words[i])
		}
		db := newBackend(b)
		st.Insert(b, st.Dictionary(b, db, "d", st.Uncached), words...)

		// The cache learns the strings in another order than that of their ids.
		d, shuffled := st.Dictionary(b, db, "d"), slices.Clone(words)
		rng.Shuffle(n, func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
		_, err := d.LookupBatch(ctx, nil, shuffled)
		st.Check(b, err)

		// Each draw is a fresh copy, as parsed input would be.
		var texts [2][]string
		var ids [2][]uint64
		for g := range 2 {
			for range draws {
				i := rng.IntN(n)
				texts[g], ids[g] = append(texts[g], string([]byte(words[i]))), append(ids[g], uint64(i))
			}
		}
		compare := func(name string, ours, theirs func(g int) (sum uint64)) {
			b.Run(fmt.Sprintf("%s/%d", name, n), func(b *testing.B) {
				var took [2]time.Duration
				for b.Loop() {
					var sums [2][2]uint64
					for side, f := range []func(int) uint64{ours, theirs} {
						start := time.Now()
						st.Together(b, 2, func(g int) error {
							sums[side][g] = f(g)
							return nil
						})
						took[side] += time.Since(start)
					}
					st.Equal(b, sums[0], sums[1])
				}
				b.ReportMetric(float64(took[0])/float64(b.N*draws), "store-ns/hit")
				b.ReportMetric(float64(took[1])/float64(b.N*draws), "intern-ns/hit")
				b.ReportMetric(float64(took[0])/float64(took[1]), "store/intern")
				b.ReportMetric(0, "ns/op")
			})
		}
		compare("Insert", func(g int) (sum uint64) {
			for _, s := range texts[g] {
				id, _ := d.Insert(ctx, s)
				sum += id
			}
			return sum
		}, func(g int) (sum uint64) {
			for _, s := range texts[g] {
				sum += uint64(peer.Insert(s))
			}
			return sum
		})
		compare("InsertBatch", func(g int) (sum uint64) {
			var out []uint64
			for chunk := range slices.Chunk(texts[g], batch) {
				out, _ = d.InsertBatch(ctx, out[:0], chunk)
				sum += out[batch-1]
			}
			return sum
		}, func(g int) (sum uint64) {
			var out []uint32
			for chunk := range slices.Chunk(texts[g], batch) {
				out, _ = peer.InsertBatch(out[:0], chunk)
				sum += uint64(out[batch-1])
			}
			return sum
		})
		compare("Value", func(g int) (sum uint64) {
			for _, id := range ids[g] {
				s, _, _ := d.Value(ctx, id)
				sum += uint64(s[13])
			}
			return sum
		}, func(g int) (sum uint64) {
			for _, id := range ids[g] {
				s, _ := peer.Value(uint32(id))
				sum += uint64(s[13])
			}
			return sum
		})
	}
}
