package bench

import (
	"bytes"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/tandem/tandem/intern"
)

const (
	callSize = 512           // strings in one call of an interner
	jobSize  = 16 * callSize // strings that a goroutine takes at a time
)

// feed passes the whole corpus to an interner.
func feed(in interner, c *corpus, goroutines int) {
	var next atomic.Int64
	together(goroutines, func(int) {
		ss, ids := make([]string, callSize), make([]uint32, callSize)
		for {
			job := int(next.Add(jobSize)) - jobSize
			if job >= c.len() {
				return
			}
			for start := job; start < min(job+jobSize, c.len()); start += callSize {
				in(ids, c.block(ss, start))
			}
		}
	})
}

func eachCrowd(b *testing.B, f func(*testing.B, int)) {
	if strings.Contains(b.Name(), "impl="+unlocked) {
		eachInt(b, "g", []int{1}, f)
	} else {
		eachInt(b, "g", crowds(), f)
	}
}

// BenchmarkIntern passes a corpus to an empty interner, and to one that holds it.
func BenchmarkIntern(b *testing.B) {
	each(b, "corpus", corpora, func(b *testing.B, load func(testing.TB) *corpus) {
		c := load(b)
		each(b, "impl", interners, func(b *testing.B, create func() interner) {
			var full interner
			b.Run("from=empty", func(b *testing.B) {
				eachCrowd(b, func(b *testing.B, g int) {
					for b.Loop() {
						b.StopTimer()
						full = nil
						settledHeap()
						b.StartTimer()
						full = create()
						feed(full, c, g)
					}
					perOp(b, c.len())
				})
			})
			b.Run("from=full", func(b *testing.B) {
				eachCrowd(b, func(b *testing.B, g int) {
					if full == nil {
						full = create()
						feed(full, c, g)
						runtime.GC()
					}
					for b.Loop() {
						feed(full, c, g)
					}
					perOp(b, c.len())
				})
			})
		})
	})
}

// BenchmarkInternInts interns integers on one goroutine: the identifiers of Go's
// source, each replaced by a number that looks random.
func BenchmarkInternInts(b *testing.B) {
	c, d := sourceIdentifiers(b), intern.New()
	values := make([]int, c.len())
	for i := range values {
		values[i] = int(d.Insert(c.at(i)) * 0x9e3779b1)
	}
	each(b, "impl", []named[func() int]{
		{"tandem", func() int {
			d := intern.NewOf[int]()
			for _, v := range values {
				d.Insert(v)
			}
			return d.Len()
		}},
		{unlocked, func() int {
			var all []int
			m := map[int]uint32{}
			for _, v := range values {
				if _, ok := m[v]; !ok {
					m[v], all = uint32(len(all)), append(all, v)
				}
			}
			return len(all)
		}},
	}, func(b *testing.B, run func() int) {
		for b.Loop() {
			if n := run(); n != d.Len() {
				b.Fatalf("%d distinct values, want %d", n, d.Len())
			}
		}
		perOp(b, len(values))
	})
}

// BenchmarkInternMemory counts the bytes beyond the text.
func BenchmarkInternMemory(b *testing.B) {
	eachInt(b, "n", append(sizes[:2:2], 3_500_000, sizes[2]), func(b *testing.B, n int) {
		keys := distinctKeys(n)
		each(b, "impl", interners, func(b *testing.B, create func() interner) {
			footprint(b, n, n*keyLen, func() interner {
				in := create()
				feed(in, keys, 1)
				return in
			})
		})
		b.Run("impl=tandem-frozen", func(b *testing.B) {
			footprint(b, n, n*keyLen, func() *intern.Frozen { return indexerOf(keys).Freeze() })
		})
	})
}

func indexerOf(keys *corpus) *intern.DupIndexer {
	d := intern.New()
	for i := range keys.len() {
		d.Insert(keys.at(i))
	}
	return d
}

// BenchmarkInternGrowth reports the slowest inserts on the way to 10 million.
func BenchmarkInternGrowth(b *testing.B) {
	keys := distinctKeys(10_000_000)
	each(b, "impl", interners[:len(interners)-1], func(b *testing.B, create func() interner) {
		scratch := sync.Pool{New: func() any { return new(oneString) }}
		grow(b, keys.len(), func() func(int) {
			in := create()
			return func(i int) {
				one := scratch.Get().(*oneString)
				one.s[0] = keys.at(i)
				in(one.id[:], one.s[:])
				scratch.Put(one)
			}
		})
	})
}

type oneString struct {
	s  [1]string
	id [1]uint32
}

// BenchmarkDictionaryLoad gets a million saved strings ready for lookups.
func BenchmarkDictionaryLoad(b *testing.B) {
	keys := distinctKeys(1_000_000)
	var file bytes.Buffer
	if _, err := indexerOf(keys).Freeze().WriteTo(&file); err != nil {
		b.Fatal(err)
	}
	each(b, "impl", []named[func()]{
		{"tandem", func() {
			if _, err := intern.LoadNoCopy(file.Bytes()); err != nil {
				b.Fatal(err)
			}
		}},
		{"insert", func() { indexerOf(keys) }},
		{"insert-batch", func() { feed(interners[1].v(), keys, 1) }},
	}, func(b *testing.B, load func()) {
		for b.Loop() {
			load()
		}
		perOp(b, keys.len())
	})
}

// BenchmarkInternScale fills an indexer with distinct strings, in batches on two
// goroutines. The keys are spelled as they are needed, which is in the time. The
// largest size takes 4 GiB.
func BenchmarkInternScale(b *testing.B) {
	eachInt(b, "n", []int{1_000_000, 10_000_000, 100_000_000}, func(b *testing.B, n int) {
		var d *intern.DupIndexer
		for b.Loop() {
			d = intern.New()
			together(2, func(w int) {
				keys, ids := make([][]byte, 500), make([]uint32, 500)
				for start := w * len(keys); start < n; start += 2 * len(keys) {
					for i := range keys {
						keys[i] = appendKey(keys[i][:0], start+i)
					}
					if _, err := d.InsertBatchBytes(ids[:0], keys); err != nil {
						b.Error(err)
					}
				}
			})
		}
		stats := d.Stats()
		if stats.Count != n {
			b.Fatalf("%d strings, want %d", stats.Count, n)
		}
		perOp(b, n)
		b.ReportMetric(float64(stats.TotalBytes-stats.TextBytes)/float64(n), "B/entry")
	})
}
