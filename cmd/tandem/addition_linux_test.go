package main

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"testing"
	"time"
)

// BenchmarkSmallAddition adds ten strings to a file of five million, beside copying
// and syncing that file. Each figure is the median of the rounds.
func BenchmarkSmallAddition(b *testing.B) {
	for name, prefix := range map[string]string{"numbers": "", "urls": "https://example.org/item/"} {
		b.Run(name, func(b *testing.B) {
			sh := newShell(b)
			script := func(text string) time.Duration {
				cmd, start := exec.Command("sh", "-c", text, sh.binary), time.Now()
				cmd.Dir = sh.dir
				sh.must(cmd.Run())
				return time.Since(start)
			}
			script(`seq -f '` + prefix + `%.0f' 5000000 | "$0" encode --dict d`)
			file, err := os.Stat(sh.path("d"))
			sh.must(err)
			var seconds, times, memory []float64
			for b.Loop() {
				copying := script("cp d copy && sync copy")
				sh.must(os.Remove(sh.path("copy")))
				cmd, start := sh.command("encode", "--dict", "d", "--words"), time.Now()
				var ten string
				for i := range 10 {
					ten += fmt.Sprint(" new", len(times)*10+i)
				}
				sh.equal(sh.finish(cmd, ten).err, "")
				took, peak := time.Since(start), cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss<<10
				seconds, times = append(seconds, took.Seconds()), append(times, float64(took)/float64(copying))
				memory = append(memory, float64(peak)/float64(file.Size()))
			}
			for unit, all := range map[string][]float64{"s": seconds, "x-copy": times, "x-size": memory} {
				slices.Sort(all)
				b.ReportMetric(all[len(all)/2], unit)
			}
			b.ReportMetric(float64(file.Size())/1e6, "file-MB")
			b.ReportMetric(0, "ns/op")
		})
	}
}
