package redisstore_test

import (
	"testing"

	"github.com/tandem/tandem/internal/redistest"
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
