package bench

import (
	"hash/maphash"
	"slices"
	"testing"

	"github.com/parquet-go/parquet-go/hashprobe"
	xsync4 "github.com/puzpuzpuz/xsync/v4"

	"github.com/tandem/tandem/intern"
)

// The benchmarks in this file have vocabularies that fit in the processor's caches.

func internersNamed(names ...string) []named[func() interner] {
	return slices.DeleteFunc(slices.Clone(interners), func(in named[func() interner]) bool {
		return !slices.Contains(names, in.name)
	})
}

// hashOnly gives no ids. It shows what the loop and one standard hash of each string cost.
func hashOnly() interner {
	seed := maphash.MakeSeed()
	return func(ids []uint32, ss []string) {
		for i, s := range ss {
			ids[i] = uint32(maphash.String(seed, s))
		}
	}
}

// BenchmarkColumns passes each column to an empty interner, on two goroutines.
func BenchmarkColumns(b *testing.B) {
	impls := append(internersNamed("tandem", "tandem-batch", "xsync4"), named[func() interner]{"hash-only", hashOnly})
	each(b, "column", columns(b), func(b *testing.B, load func(testing.TB) *corpus) {
		c := load(b)
		each(b, "impl", impls, func(b *testing.B, create func() interner) {
			settledHeap()
			for b.Loop() {
				feed(create(), c, 2)
			}
			perOp(b, c.len())
		})
	})
}

// BenchmarkFrozenColumns looks each column up in its own vocabulary, on two goroutines.
func BenchmarkFrozenColumns(b *testing.B) {
	each(b, "column", columns(b), func(b *testing.B, load func(testing.TB) *corpus) {
		c := load(b)
		vocabulary := indexerOf(c).Slice()
		keys := generate(len(vocabulary), spellerOf(func(i int) string { return vocabulary[i] }), inOrder)
		timeLookups(b, keys, c)
	})
}

// smallVocabulary is how many distinct keys the benchmarks below have.
const smallVocabulary = 2_000

// BenchmarkValue turns ids back into strings on one goroutine, as a decoder does.
func BenchmarkValue(b *testing.B) {
	eachInt(b, "n", []int{smallVocabulary, 1_000_000}, func(b *testing.B, n int) {
		d := indexerOf(generate(n, spellerOf(labelText), inOrder))
		slice, frozen := d.Slice(), d.Freeze()
		ids, draw := make([]uint32, 1<<18), uniform(n)
		for i := range ids {
			ids[i] = uint32(draw(i))
		}
		each(b, "impl", []named[func(out []string, ids []uint32)]{
			{"tandem", func(out []string, ids []uint32) {
				for i, id := range ids {
					out[i], _ = d.Value(id)
				}
			}},
			{"tandem-frozen", func(out []string, ids []uint32) {
				for i, id := range ids {
					out[i], _ = frozen.Value(id)
				}
			}},
			{"slice", func(out []string, ids []uint32) {
				for i, id := range ids {
					out[i] = slice[id]
				}
			}},
		}, func(b *testing.B, decode func([]string, []uint32)) {
			out := make([]string, callSize)
			for b.Loop() {
				for some := range slices.Chunk(ids, callSize) {
					decode(out, some)
				}
			}
			if got, want := out[callSize-1], slice[ids[len(ids)-1]]; got != want {
				b.Fatalf("got %q, want %q", got, want)
			}
			perOp(b, len(ids))
		})
	})
}

// BenchmarkKnownStrings passes strings that are already there to three methods.
func BenchmarkKnownStrings(b *testing.B) {
	keys, hits := keysAndHits(b, spellerOf(labelText), smallVocabulary)
	d := indexerOf(keys)
	each(b, "impl", []named[interner]{
		{"Insert", func(ids []uint32, ss []string) {
			for i, s := range ss {
				ids[i] = d.Insert(s)
			}
		}},
		{"Lookup", func(ids []uint32, ss []string) {
			for i, s := range ss {
				ids[i], _ = d.Lookup(s)
			}
		}},
		{"Intern", func(lengths []uint32, ss []string) {
			for i, s := range ss {
				lengths[i] = uint32(len(d.Intern(s)))
			}
		}},
	}, func(b *testing.B, in interner) {
		for b.Loop() {
			feed(in, hits, 2)
		}
		perOp(b, hits.len())
	})
}

// drawn is even draws from n keys.
func drawn[K any](n int, key func(int) K) []K {
	keys, draw := make([]K, 1<<20), uniform(n)
	for i := range keys {
		keys[i] = key(draw(i))
	}
	return keys
}

// BenchmarkFlatHits inserts keys that are already there, on two goroutines.
func BenchmarkFlatHits(b *testing.B) {
	b.Run("key=uint64", func(b *testing.B) { timeFlatHits(b, word) })
	b.Run("key=uuid-bytes", func(b *testing.B) { timeFlatHits(b, uuidBytes) })
	b.Run("key=padded", func(b *testing.B) { timeFlatHits(b, paddedStruct) })
}

func timeFlatHits[K comparable](b *testing.B, key func(int) K) {
	keys := drawn(smallVocabulary, key)
	d, m := intern.NewOf[K](), xsync4.NewMap[K, uint32]()
	for _, k := range keys {
		m.Store(k, d.Insert(k))
	}
	each(b, "impl", []named[func(ids []uint32, keys []K)]{
		{"tandem", func(ids []uint32, keys []K) {
			for i, k := range keys {
				ids[i] = d.Insert(k)
			}
		}},
		{"tandem-batch", func(ids []uint32, keys []K) {
			if _, err := d.InsertBatch(ids[:0], keys); err != nil {
				panic(err)
			}
		}},
		{"xsync4", func(ids []uint32, keys []K) {
			for i, k := range keys {
				ids[i], _ = m.Load(k)
			}
		}},
	}, func(b *testing.B, number func([]uint32, []K)) {
		for b.Loop() {
			together(2, func(w int) {
				from, to := share(len(keys), w, 2)
				ids := make([]uint32, callSize)
				for some := range slices.Chunk(keys[from:to], callSize) {
					number(ids, some)
				}
			})
		}
		perOp(b, len(keys))
	})
}

// BenchmarkLocalBatch numbers a column of integers and then resets, as a Parquet writer
// does for each row group. hashprobe has the load that parquet-go's own dictionaries use.
func BenchmarkLocalBatch(b *testing.B) {
	eachInt(b, "n", []int{1_000, 100_000}, func(b *testing.B, n int) {
		keys := drawn(n, func(i int) int64 { return int64(word(i)) })
		var table intern.LocalOf[int64]
		probed := hashprobe.NewInt64Table(0, 0.85)
		ids, signedIDs := make([]uint32, callSize), make([]int32, callSize)
		each(b, "impl", []named[func() int]{
			{"tandem", func() int {
				defer table.Reset()
				for some := range slices.Chunk(keys, callSize) {
					table.InsertBatch(ids[:0], some)
				}
				return table.Len()
			}},
			{"hashprobe", func() int {
				defer probed.Reset()
				for some := range slices.Chunk(keys, callSize) {
					probed.Probe(some, signedIDs)
				}
				return probed.Len()
			}},
		}, func(b *testing.B, number func() int) {
			for b.Loop() {
				if got := number(); got > n || got < n*99/100 {
					b.Fatalf("%d distinct keys, want about %d", got, n)
				}
			}
			perOp(b, len(keys))
		})
	})
}
