package storetest

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/tandem/tandem/store"
)

// BenchmarkNewStrings binds new 14-byte strings in random order: one a call from
// one goroutine, one a call from 64, and 1,000 a call from one. The three take
// turns, so a change in the machine's speed falls on all.
func BenchmarkNewStrings(b *testing.B, db store.Backend, partitions int) {
	ctx, d := b.Context(), Dictionary(b, db, "bench", store.WithPartitions(partitions))
	rng := rand.New(rand.NewPCG(1, 2))
	singly := func(ss []string) (err error) {
		for i := 0; i < len(ss) && err == nil; i++ {
			_, err = d.Insert(ctx, ss[i])
		}
		return err
	}
	ways := []struct {
		name  string
		count int
		bind  func([]string)
		took  time.Duration
	}{
		{name: "single", count: 100, bind: func(ss []string) { Check(b, singly(ss)) }},
		{name: "crowd", count: 640, bind: func(ss []string) {
			Together(b, 64, func(i int) error { return singly(ss[10*i : 10*i+10]) })
		}},
		{name: "batch", count: 1000, bind: func(ss []string) { Insert(b, d, ss...) }},
	}
	for b.Loop() {
		for i, way := range ways {
			ss := make([]string, way.count)
			for j := range ss {
				ss[j] = fmt.Sprintf("%014x", rng.Uint64()>>8)
			}
			start := time.Now()
			way.bind(ss)
			ways[i].took += time.Since(start)
		}
	}
	each := func(i int) float64 { return ways[i].took.Seconds() * 1e6 / float64(b.N*ways[i].count) }
	for i, way := range ways {
		b.ReportMetric(each(i), way.name+"-µs/string")
	}
	b.ReportMetric(each(0)/each(2), "single/batch")
	b.ReportMetric(0, "ns/op")
}
