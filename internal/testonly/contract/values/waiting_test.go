//go:build go1.25

package values_test

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/tandem/tandem/internal/testonly/testkit"
	"github.com/tandem/tandem/multiindex"
)

func TestAWriterThatWaitsLetsTheClockMove(t *testing.T) {
	slowly := func(string, string) bool { time.Sleep(time.Second); return false }
	eachSubject(t, func(t *testing.T, s subject) {
		var write func()
		switch c := s.fill(sample[:1]).(type) {
		case *table:
			write = func() { _ = c.Update(func(*multiindex.Tx[Entry]) error { slowly("", ""); return nil }) }
		case *list:
			write = func() { c.DeleteFunc(func(Entry) bool { return slowly("", "") }) }
		case *ordered, *multi, *symmetric:
			write = func() { call(c, "DeleteFunc", slowly) }
		default:
			return
		}
		for range 2 { // the same container serves one bubble after another
			synctest.Test(t, func(t *testing.T) {
				start := time.Now()
				testkit.Together(8, func(int) { write() })
				testkit.Equal(t, "time", time.Since(start), 8*time.Second)
			})
		}
	})
}
