package intern_test

import (
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"syscall"
	"testing"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

// guarded returns a page between two that cannot be read.
func guarded(t *testing.T) []byte {
	size := os.Getpagesize()
	pages := testkit.Mapped(t, 3*size)
	testkit.NoError(t, syscall.Mprotect(pages[:size], syscall.PROT_NONE))
	testkit.NoError(t, syscall.Mprotect(pages[2*size:], syscall.PROT_NONE))
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	// qemu-i386 cannot deliver the signal; there, a stray read crashes the test instead.
	if runtime.GOARCH != "386" && testkit.Panic(func() { t.Log(pages[2*size]) }) == nil {
		t.Fatal("the guard page can be read")
	}
	return pages[size : 2*size : 2*size]
}

func TestNothingReadsOutsideACallersString(t *testing.T) {
	page := guarded(t)
	for i := range page {
		page[i] = byte('a' + i%23)
	}
	var (
		single, batched intern.DupIndexer
		of              intern.DupIndexerOf[string]
		m               concurrent.Map[string, int]
		b               bimap.Map[string, int]
	)
	for n := range 300 {
		for _, text := range [][]byte{page[len(page)-n:], page[:n]} {
			s := hashing.View(text)
			id := single.Insert(s)
			// Every length of batch up to 70 puts the string in each lane of a vector.
			many := slices.Repeat([]string{s}, 1+n%70)
			first, _ := batched.InsertBatch(nil, many)
			again, _ := batched.InsertBatchBytes(nil, slices.Repeat([][]byte{text}, len(many)))
			all := slices.Concat(first, again, single.LookupBatch(nil, many), single.Freeze().LookupBatch(nil, many))
			all = append(all, single.InsertBytes(text), of.Insert(s))
			testkit.Equal(t, "ids", slices.Compact(all), []uint32{id})

			m.Store(s, n)
			b.ForcePut(s, n)
			inMap, _ := m.Load(s)
			inFrozen, _ := b.Freeze().Get(s)
			testkit.Equal(t, "values", [3]int{inMap, inFrozen, b.GetBatch(nil, many)[0].Value}, [3]int{n, n, n})
		}
	}
}

func TestNothingReadsOutsideAMappedFile(t *testing.T) {
	page := guarded(t)
	for _, ss := range [][]string{nil, {""}, goldenStrings} {
		file := fileOf(indexerOf(ss...).Freeze())
		for n := range len(file) + 1 {
			data := page[len(page)-n:]
			copy(data, file)
			f, err := intern.LoadNoCopy(data)
			if n == len(file) {
				testkit.NoError(t, err)
				holds(t, f, ss)
			} else {
				testkit.ErrorIs(t, "a cut file", err, intern.ErrCorrupt)
			}
		}
	}
}
