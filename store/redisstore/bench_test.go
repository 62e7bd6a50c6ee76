package redisstore_test

import (
	"fmt"
	"testing"

	"github.com/tandem/tandem/internal/testonly/redistest"
	st "github.com/tandem/tandem/store/internal/storetest"
)

func BenchmarkNewStrings(b *testing.B) {
	b.Run("unsaved", func(b *testing.B) {
		st.BenchmarkNewStrings(b, open(b, redistest.Start(b).URL()), 1)
	})
	b.Run("synced", func(b *testing.B) {
		st.BenchmarkNewStrings(b, open(b, redistest.Start(b, "--appendonly", "yes", "--appendfsync", "always").URL()), 1)
	})
	b.Run("cluster", func(b *testing.B) {
		st.BenchmarkNewStrings(b, open(b, redistest.StartCluster(b).URL()+waitForOne), 3)
	})
}

func BenchmarkBackup(b *testing.B) {
	for _, n := range []int{1_000_000, 10_000_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) { st.BenchmarkBackup(b, open(b, redistest.Start(b).URL()), 4, n) })
	}
}
