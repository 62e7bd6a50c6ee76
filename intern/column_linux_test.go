package intern_test

import (
	"math"
	"slices"
	"strconv"
	"syscall"
	"testing"
)

func TestAppendColumnStopsAtTheRangeOfInt32(t *testing.T) {
	if strconv.IntSize == 32 {
		t.Skip("needs 2 GiB of address space")
	}
	// A mapping costs only the pages touched, where make may clear all 2 GiB.
	room, err := syscall.Mmap(-1, 0, math.MaxInt32, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE|syscall.MAP_NORESERVE)
	if err != nil {
		t.Skipf("cannot map 2 GiB: %v", err)
	}
	defer func() { _ = syscall.Munmap(room) }()
	text := room[:math.MaxInt32-2]
	columnRefused(t, "too long", nil, text, 0)
	offsets, _, err := indexerOf("ab", "cd").AppendColumn(nil, text, 1)
	if err != nil || !slices.Equal(offsets, []int32{math.MaxInt32 - 2, math.MaxInt32}) {
		t.Errorf("an exact fit gave %v, %v", offsets, err)
	}
}
