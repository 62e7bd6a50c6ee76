package store_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tandem/tandem/store"
	st "github.com/tandem/tandem/store/internal/storetest"
)

func TestRepeatsStayLocalAndAllocateNothing(t *testing.T) {
	ctx, db, words := t.Context(), newBackend(t), st.Words("w", 300)
	ids := st.Insert(t, st.Dictionary(t, db, "d"), words...)

	// However a binding was learnt, it serves every kind of call.
	d := st.Dictionary(t, db, "d")
	st.Insert(t, d, words[:100]...)
	_, err := d.LookupBatch(ctx, nil, words[100:200])
	st.Check(t, err)
	_, err = d.ValueBatch(ctx, nil, ids[200:])
	st.Check(t, err)
	db.asked.Store(0)
	st.Holds(t, d, words, ids)

	bs := make([][]byte, len(words))
	for i, s := range words {
		bs[i] = []byte(s)
	}
	idRoom, textRoom := make([]uint64, 0, len(words)), make([]string, 0, len(words))
	st.Equal(t, testing.AllocsPerRun(100, func() {
		_, _ = d.Insert(ctx, words[1])
		_, _ = d.InsertBytes(ctx, bs[2])
		_, _, _ = d.Lookup(ctx, words[3])
		_, _, _ = d.Value(ctx, ids[4])
		_, _ = d.InsertBatch(ctx, idRoom, words)
		_, _ = d.LookupBatch(ctx, idRoom, words)
		_, _ = d.ValueBatch(ctx, textRoom, ids)
		idRoom, _ = d.InsertBatchBytes(ctx, idRoom[:0], bs)
		idRoom = idRoom[:0]
	}), 0)
	st.Same(t, idRoom[:len(ids)], ids)
	st.Equal(t, db.asked.Load(), 0)
}

func TestHotStringsOutliveAFloodOfColdOnes(t *testing.T) {
	db, hot := newBackend(t), st.Words("hot", 100)
	d := st.Dictionary(t, db, "d", store.WithCacheBytes(64<<10))
	ids := st.Insert(t, d, hot...)
	for round := range 20 {
		db.asked.Store(0)
		st.Holds(t, d, hot, ids)
		st.Equal(t, db.asked.Load(), 0)
		st.Insert(t, d, append(st.Words(fmt.Sprint(round, "cold"), 300), strings.Repeat("x", 60<<10))...)
	}
	db.asked.Store(0)
	st.Insert(t, d, "0cold0")
	st.Equal(t, db.asked.Load(), 1)
}

func heapBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // empties sync.Pools
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestCacheKeepsToItsBudget(t *testing.T) {
	const budget = 1 << 20
	for size, count := range map[int]int{1: 40_000, 1000: 3000} {
		db, words := newBackend(t), st.Words(strings.Repeat("x", size), count)
		st.Insert(t, st.Dictionary(t, db, "d", st.Uncached), words...)
		d, before := st.Dictionary(t, db, "d", store.WithCacheBytes(budget)), heapBytes()
		for chunk := range slices.Chunk(words, count/25) {
			_, err := d.LookupBatch(t.Context(), nil, chunk)
			st.Check(t, err)
			if held := heapBytes() - before; held > budget*5/4 {
				t.Fatalf("with strings of %d bytes, a cache of %d holds %d", size, budget, held)
			}
		}
		runtime.KeepAlive(words)
	}
}

func TestHitsRaceWithGrowthAndSweeps(t *testing.T) {
	ctx, db, words, seed := t.Context(), newBackend(t), st.Words("w", 1000), rand.Uint64()
	t.Log("seed", seed)
	st.Insert(t, st.Dictionary(t, db, "d"), words...)
	d := st.Dictionary(t, db, "d", store.WithCacheBytes(16<<10))
	st.Together(t, 4, func(w int) error {
		rng := rand.New(rand.NewPCG(seed, uint64(w)))
		for range 10_000 {
			i, j := rng.IntN(1+rng.IntN(len(words))), rng.IntN(100)
			if id, _, err := d.Lookup(ctx, words[i]); err != nil || id != uint64(i) {
				return fmt.Errorf("%s has id %d, error %w", words[i], id, err)
			}
			if s, _, err := d.Value(ctx, uint64(j)); err != nil || s != words[j] {
				return fmt.Errorf("id %d has %q, error %w", j, s, err)
			}
		}
		return nil
	})
}
