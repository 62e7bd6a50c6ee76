package testkit

import (
	"testing"

	"github.com/tandem/tandem/internal/base/knobs"
)

// EachSetting runs f as the code ships, under constant resizing, and under
// truncated and constant hashes.
func EachSetting(t *testing.T, f func(t *testing.T)) {
	for _, s := range []struct {
		name     string
		base     knobs.Knobs
		hashBits int
	}{
		{"default", knobs.Default, 64},
		{"resizing", knobs.Tiny, 64},
		{"truncated", knobs.Default, 2},
		{"constant", knobs.Default, 0},
		{"truncated+resizing", knobs.Tiny, 3},
	} {
		t.Run(s.name, func(t *testing.T) {
			s.base.HashBits = s.hashBits
			Use(t, s.base)
			f(t)
		})
	}
}

// EachSize runs f as the code ships, and under constant resizing. It is for tests
// with too many keys for a bad hash.
func EachSize(t *testing.T, f func(t *testing.T)) {
	t.Run("default", f)
	t.Run("resizing", func(t *testing.T) {
		Use(t, knobs.Tiny)
		f(t)
	})
}

// Use puts k in force until the test ends, and checks that the hashes obey it.
func Use(t *testing.T, k knobs.Knobs) {
	t.Helper()
	t.Cleanup(knobs.Set(k))
	const n = 256
	numbers, arrays, texts := NewHash[int](), NewHash[[3]int](), NewHash[string]()
	distinct := map[uint64]bool{}
	for i := range n {
		distinct[numbers(i)] = true
		distinct[arrays([3]int{i})] = true
		distinct[texts(string(make([]byte, i)))] = true
	}
	if want := min(3*n, 1<<min(k.HashBits, 16)); len(distinct) != want {
		t.Fatalf("%d keys have %d hashes of %d bits, want %d", 3*n, len(distinct), k.HashBits, want)
	}
}
