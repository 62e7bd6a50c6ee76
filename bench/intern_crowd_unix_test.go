//go:build unix

package bench

import (
	"syscall"
	"testing"
	"time"

	"github.com/tandem/tandem/intern"
)

// processorTime is what this process has used so far, on all its threads.
func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkInternCrowd shares 3 million new strings among goroutines, and reports the
// processor time for each string.
func BenchmarkInternCrowd(b *testing.B) {
	keys := distinctKeys(3_000_000)
	eachInt(b, "g", []int{2, 4_000}, func(b *testing.B, g int) {
		var used time.Duration
		for b.Loop() {
			settledHeap()
			d, start := intern.New(), processorTime(b)
			together(g, func(w int) {
				from, to := share(keys.len(), w, g)
				for i := from; i < to; i++ {
					d.Insert(keys.at(i))
				}
			})
			used += processorTime(b) - start
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(float64(used)/float64(b.N)/float64(keys.len()), "cpu-ns")
	})
}
