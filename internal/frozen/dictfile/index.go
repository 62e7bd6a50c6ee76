package dictfile

import (
	"slices"
	"strings"
	"sync"
)

// buildIndex fills the bucket starts and the entries, which lie together in index and
// are all zero. It is a counting sort by bucket, then a sort within each.
func (l *layout) buildIndex(index []byte, workers int, at func(id uint32) string) {
	starts, entries := index[:l.entriesAt-l.startsAt], index[l.entriesAt-l.startsAt:]
	// Hashing has a pass of its own, so that the cache misses of the later ones overlap.
	buckets, marks := make([]uint32, l.count), make([]byte, l.count)
	share(l.count, workers, func(from, to uint64) {
		for id := from; id < to; id++ {
			bucket, mark := l.place(at(uint32(id)))
			buckets[id], marks[id] = uint32(bucket), mark
		}
	})
	for _, b := range buckets {
		le.PutUint32(starts[uint64(b)*4:], le.Uint32(starts[uint64(b)*4:])+1)
	}
	// Each bucket's number first says where it ends, and falls to its start as it fills.
	var end uint32
	for b := starts; len(b) > 0; b = b[4:] {
		end += le.Uint32(b)
		le.PutUint32(b, end)
	}
	for id, b := range buckets {
		buckets[id] = le.Uint32(starts[uint64(b)*4:]) - 1
		le.PutUint32(starts[uint64(b)*4:], buckets[id])
	}
	share(l.count, workers, func(from, to uint64) {
		for id := from; id < to; id++ {
			e := entries[uint64(buckets[id])*entrySize:][:entrySize]
			e[0] = marks[id]
			le.PutUint32(e[1:], uint32(id))
		}
	})
	share(l.buckets, workers, func(from, to uint64) {
		var scratch []uint64
		for b := from; b < to; b++ {
			if first, end := uint64(le.Uint32(starts[b*4:])), uint64(le.Uint32(starts[b*4+4:])); end-first > 1 {
				scratch = sortBucket(entries[first*entrySize:end*entrySize], scratch[:0], at)
			}
		}
	})
}

// share divides the numbers below n among workers, of whom the caller is one.
func share(n uint64, workers int, do func(from, to uint64)) {
	var others sync.WaitGroup
	parts := uint64(workers)
	for i := uint64(1); i < parts; i++ {
		others.Add(1)
		go func() {
			defer others.Done()
			do(n*i/parts, n*(i+1)/parts)
		}()
	}
	do(0, n/parts)
	others.Wait()
}

// sortBucket orders entries by mark and then by string. It returns scratch for reuse.
func sortBucket(entries []byte, scratch []uint64, at func(id uint32) string) []uint64 {
	for e := entries; len(e) > 0; e = e[entrySize:] {
		scratch = append(scratch, uint64(e[0])<<32|uint64(le.Uint32(e[1:])))
	}
	slices.Sort(scratch)
	for i, first := 1, 0; i <= len(scratch); i++ {
		if i < len(scratch) && scratch[i]>>32 == scratch[first]>>32 {
			continue
		}
		if i-first > 1 {
			slices.SortFunc(scratch[first:i], func(x, y uint64) int { return strings.Compare(at(uint32(x)), at(uint32(y))) })
		}
		first = i
	}
	for i, e := range scratch {
		entries[i*entrySize] = byte(e >> 32)
		le.PutUint32(entries[i*entrySize+1:], uint32(e))
	}
	return scratch
}
