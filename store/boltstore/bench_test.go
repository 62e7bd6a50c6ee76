//go:build !wasm

package boltstore_test

import (
	"fmt"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/tandem/tandem/store/boltstore"
	st "github.com/tandem/tandem/store/internal/storetest"
)

func BenchmarkNewStrings(b *testing.B) { st.BenchmarkNewStrings(b, open(b, newPath(b)), 1) }

// BenchmarkMillion counts what bbolt writes, and includes the indexing at Close.
func BenchmarkMillion(b *testing.B) {
	for b.Loop() {
		handle, err := bolt.Open(newPath(b), 0o666, &bolt.Options{FreelistType: bolt.FreelistMapType})
		st.Check(b, err)
		db, err := boltstore.OpenDB(b.Context(), handle)
		st.Check(b, err)
		st.Fill(b, st.Dictionary(b, db, "d", st.Uncached), 1_000_000)
		st.Check(b, db.Close())
		stats := handle.Stats().TxStats
		b.ReportMetric(float64(stats.GetPageAlloc())/(1<<20), "MiB-written")
		st.Check(b, handle.Close())
	}
}

func BenchmarkBackup(b *testing.B) {
	for _, n := range []int{1_000_000, 10_000_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) { st.BenchmarkBackup(b, open(b, newPath(b)), 1, n) })
	}
}
