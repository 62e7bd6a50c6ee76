package intern

import (
	"fmt"
	"math"
	"slices"

	"github.com/tandem/tandem/internal/base/fast"
	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/lockfree/ids"
)

// InsertColumn is [DupIndexer.InsertBatch] for a column in Arrow's layout: string
// i is text[offsets[i]:offsets[i+1]]. The first offset need not be 0, and fewer
// than two make an empty column. The caller may then reuse both slices.
//
// An offset that falls or lies outside text is an error, and nothing is inserted.
// If the indexer fills, InsertColumn returns the ids so far and [ErrFull]. It is
// lock-free, and atomic for each string, not for the column.
func (d *DupIndexer) InsertColumn(dst []uint32, offsets []int32, text []byte) ([]uint32, error) {
	if err := checkOffsets(offsets, len(text)); err != nil || len(offsets) < 2 {
		return dst, err
	}
	all, from, ends := hashing.View(text), offsets[0], offsets[1:]
	dst = slices.Grow(dst, len(ends))
	var views [ids.Block]string
	var err error
	for len(ends) > 0 && err == nil {
		n := min(len(ends), len(views))
		fast.PrefetchText(all[ends[n-1]:ends[min(len(ends), 2*n)-1]]) // the next block's
		for i, to := range ends[:n] {
			views[i], from = all[from:to], to
		}
		dst, err = d.InsertBatch(dst, views[:n])
		ends = ends[n:]
	}
	return dst, err
}

// checkOffsets reports the first offset that falls or lies outside size bytes.
func checkOffsets(offsets []int32, size int) error {
	var last int32
	for i, offset := range offsets {
		if offset >= last && int(offset) <= size {
			last = offset
			continue
		}
		if offset < 0 || int(offset) > size {
			return fmt.Errorf("intern: offsets[%d] is %d, outside the %d bytes of text", i, offset, size)
		}
		return fmt.Errorf("intern: offsets[%d] is %d, less than the %d before it", i, offset, last)
	}
	return nil
}

// AppendColumn appends the strings from id first on to a column in the layout of
// [DupIndexer.InsertColumn]. Given no offsets, it begins them at len(text). For a
// delta dictionary, first is the number of strings already sent. It reads a snapshot of the
// strings, and never waits.
//
// It returns its arguments unchanged, with an error, if the last offset is not
// len(text), if first is more than Len, or if the text would outgrow an int32.
func (d *DupIndexer) AppendColumn(offsets []int32, text []byte, first uint32) ([]int32, []byte, error) {
	if i := len(offsets) - 1; i >= 0 && int(offsets[i]) != len(text) {
		return offsets, text, fmt.Errorf("intern: the last offset, offsets[%d], is %d, but the text ends at %d", i, offsets[i], len(text))
	}
	p := d.prefix()
	end := uint32(p.len)
	if first > end {
		return offsets, text, fmt.Errorf("intern: a column cannot start at id %d of %d strings", first, end)
	}
	// Measuring first keeps a refusal from writing even to spare capacity.
	size := int64(len(text))
	for id := first; id < end; id++ {
		size += int64(len(p.at(id)))
	}
	if size > math.MaxInt32 {
		return offsets, text, fmt.Errorf("intern: a column of %d bytes is too long for int32 offsets", size)
	}
	if len(offsets) == 0 {
		offsets = append(slices.Grow(offsets, int(end-first)+1), int32(len(text)))
	}
	offsets = slices.Grow(offsets, int(end-first))
	text = slices.Grow(text, int(size)-len(text))
	for id := first; id < end; id++ {
		text = append(text, p.at(id)...)
		offsets = append(offsets, int32(len(text)))
	}
	return offsets, text, nil
}
