package boltstore_test

import (
	"strings"
	"syscall"
	"testing"

	st "github.com/tandem/tandem/store/internal/storetest"
)

// The limit is the whole process's, so this test is not parallel.
func TestFileCannotGrow(t *testing.T) {
	d := st.Dictionary(t, open(t, newPath(t)), "d")
	st.Insert(t, d, "a")

	var old syscall.Rlimit
	st.Check(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &old))
	st.Check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 4 << 20, Max: old.Max}))
	_, err := d.InsertBatch(t.Context(), nil, []string{"b", strings.Repeat("x", 8<<20)})
	st.Check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &old))
	st.Says(t, err, "file too large")

	st.Equal(t, st.Len(t, d), 1)
	st.Same(t, st.Insert(t, d, "c", "b", "a"), []uint64{1, 2, 0})
}
