package bench

import (
	"testing"

	"github.com/tandem/tandem/intern"
)

const hitProbes = 1 << 21

// A speller appends key number i.
type speller func(dst []byte, i int) []byte

func spellerOf(key func(int) string) speller {
	return func(dst []byte, i int) []byte { return append(dst, key(i)...) }
}

// keysAndHits returns n distinct keys, and random draws from them in memory of
// their own, so that no comparison is settled by equal pointers.
func keysAndHits(b *testing.B, spell speller, n int) (keys, hits *corpus) {
	numbers := distinctNumbers(b, func(i int) string { return string(spell(nil, i)) }, n)
	keys = generate(n, spell, func(i int) int { return numbers[i] })
	return keys, generate(hitProbes, spellerOf(keys.at), uniform(n))
}

// BenchmarkInternHits inserts, one at a time, strings that are already there.
func BenchmarkInternHits(b *testing.B) {
	impls := internersNamed("tandem", "tandem-batch", "xsync4")
	kinds := []named[speller]{{"uuid", appendUUID}, {"url", appendURL}, {"mixed", spellerOf(mixedText)}}
	each(b, "key", kinds, func(b *testing.B, spell speller) {
		eachInt(b, "n", []int{10, 50_000}, func(b *testing.B, n int) {
			keys, hits := keysAndHits(b, spell, n)
			each(b, "impl", impls, func(b *testing.B, create func() interner) {
				eachInt(b, "g", []int{2}, func(b *testing.B, g int) {
					in := create()
					feed(in, keys, 1)
					settledHeap()
					for b.Loop() {
						feed(in, hits, g)
					}
					perOp(b, hits.len())
					var next [1]uint32
					in(next[:], []string{"not a key"})
					if int(next[0]) != n {
						b.Fatalf("%d strings, want %d", next[0], n)
					}
				})
			})
		})
	})
}

// BenchmarkFrozenLookup finds strings that are drawn evenly.
func BenchmarkFrozenLookup(b *testing.B) {
	each(b, "key", []named[speller]{{"uuid", appendUUID}, {"short", spellerOf(shortText)}}, func(b *testing.B, spell speller) {
		eachInt(b, "n", []int{50_000, 1_000_000}, func(b *testing.B, n int) {
			keys, hits := keysAndHits(b, spell, n)
			timeLookups(b, keys, hits)
		})
	})
}

// timeLookups finds hits among keys, on two goroutines. A Go map that nothing writes to
// needs no lock either.
func timeLookups(b *testing.B, keys, hits *corpus) {
	impls := []named[func(*corpus) interner]{
		{"tandem", func(keys *corpus) interner {
			f := indexerOf(keys).Freeze()
			return func(ids []uint32, ss []string) {
				for i, s := range ss {
					ids[i], _ = f.Lookup(s)
				}
			}
		}},
		{unlocked, func(keys *corpus) interner {
			m := make(map[string]uint32, keys.len())
			for i := range keys.len() {
				m[keys.at(i)] = uint32(i)
			}
			return func(ids []uint32, ss []string) {
				for i, s := range ss {
					ids[i] = m[s]
				}
			}
		}},
	}
	each(b, "impl", impls, func(b *testing.B, build func(*corpus) interner) {
		lookup := build(keys)
		ss, ids := hits.block(make([]string, callSize), 0), make([]uint32, callSize)
		lookup(ids, ss)
		for i, id := range ids {
			if id == intern.None || keys.at(int(id)) != ss[i] {
				b.Fatalf("%q has id %d", ss[i], id)
			}
		}
		settledHeap()
		for b.Loop() {
			feed(lookup, hits, 2)
		}
		perOp(b, hits.len())
	})
}

// BenchmarkInternLimits shows what limits that are never reached cost batches of
// new strings.
func BenchmarkInternLimits(b *testing.B) {
	const n = 2_000_000
	keys := distinctKeys(n)
	each(b, "impl", []named[[]intern.Option]{
		{"limited", []intern.Option{intern.WithMaxCount(2 * n), intern.WithMaxBytes(2 * n * keyLen)}},
		{"unlimited", nil},
	}, func(b *testing.B, opts []intern.Option) {
		eachInt(b, "g", []int{1, 2}, func(b *testing.B, g int) {
			for b.Loop() {
				b.StopTimer()
				settledHeap()
				b.StartTimer()
				d := intern.New(opts...)
				feed(func(ids []uint32, ss []string) {
					if _, err := d.InsertBatch(ids[:0], ss); err != nil {
						b.Error(err)
					}
				}, keys, g)
				if d.Len() != n {
					b.Fatalf("%d strings, want %d", d.Len(), n)
				}
			}
			perOp(b, n)
		})
	})
}
