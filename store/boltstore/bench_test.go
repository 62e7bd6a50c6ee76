//go:build !wasm

package boltstore_test

import (
	"testing"

	st "github.com/tandem/tandem/store/internal/storetest"
)

func BenchmarkNewStrings(b *testing.B) { st.BenchmarkNewStrings(b, open(b, newPath(b)), 1) }
