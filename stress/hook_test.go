package main

import (
	"sync/atomic"
	"testing"

	"github.com/tandem/tandem/internal/base/atom"
)

// BenchmarkHook shows what the explorer's hook costs: nothing without its tag.
// The loops are written out, since a call through a variable would hide a cost.
func BenchmarkHook(b *testing.B) {
	word := new(uint64)
	b.Run("load/atom", func(b *testing.B) {
		for range b.N {
			atom.Load64(word)
		}
	})
	b.Run("load/sync", func(b *testing.B) {
		for range b.N {
			atomic.LoadUint64(word)
		}
	})
	b.Run("cas/atom", func(b *testing.B) {
		for range b.N {
			atom.CAS64(word, 0, 0)
		}
	})
	b.Run("cas/sync", func(b *testing.B) {
		for range b.N {
			atomic.CompareAndSwapUint64(word, 0, 0)
		}
	})
}
