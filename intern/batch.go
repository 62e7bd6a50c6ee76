package intern

import (
	"slices"

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/lockfree/ids"
)

// InsertBatch inserts each of ss in order, and appends their ids to dst. It is the
// fastest way in from a few dozen strings up, and in a large indexer it overlaps the
// strings' cache misses. If the indexer fills, it returns the ids so far and
// [ErrFull]. It is lock-free, and atomic for each string, not for the batch.
func (d *DupIndexer) InsertBatch(dst []uint32, ss []string) ([]uint32, error) {
	dst = slices.Grow(dst, len(ss))
	for len(ss) > 0 {
		n := min(len(ss), ids.Block)
		done := d.writable().InsertBlock(dst[len(dst):len(dst)+n], ss[:n])
		dst = dst[:len(dst)+done]
		if done < n {
			return dst, ErrFull
		}
		ss = ss[n:]
	}
	return dst, nil
}

// InsertBatchBytes is [DupIndexer.InsertBatch] for bytes, which the caller may
// then reuse.
func (d *DupIndexer) InsertBatchBytes(dst []uint32, bs [][]byte) ([]uint32, error) {
	dst = slices.Grow(dst, len(bs))
	var views [ids.Block]string
	var err error
	for len(bs) > 0 && err == nil {
		n := min(len(bs), len(views))
		for i, b := range bs[:n] {
			views[i] = hashing.View(b)
		}
		dst, err = d.InsertBatch(dst, views[:n])
		bs = bs[n:]
	}
	return dst, err
}

// LookupBatch appends to dst the id of each of ss, or [None]. It never waits.
// Each lookup is atomic, but the batch is not.
func (d *DupIndexer) LookupBatch(dst []uint32, ss []string) []uint32 {
	dst = slices.Grow(dst, len(ss))
	for len(ss) > 0 {
		t := d.state.Load()
		if t == nil {
			dst, ss = append(dst, None), ss[1:]
			continue
		}
		n := min(len(ss), ids.Block)
		t.LookupBlock(dst[len(dst):len(dst)+n], ss[:n])
		dst, ss = dst[:len(dst)+n], ss[n:]
	}
	return dst
}
