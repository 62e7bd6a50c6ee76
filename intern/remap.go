package intern

import "github.com/tandem/tandem/internal/lockfree/ids"

// Merge inserts other's strings in order of id. remap[i] is the id here of the
// string that other calls i. If the indexer fills, Merge returns the table so
// far and [ErrFull]. It is lock-free, and atomic for each string.
func (d *DupIndexer) Merge(other *Frozen) (remap []uint32, err error) {
	remap = make([]uint32, 0, other.Len())
	var block [ids.Block]string
	for len(remap) < other.Len() && err == nil {
		n := min(len(block), other.Len()-len(remap))
		for i := range n {
			block[i] = other.dict.At(uint32(len(remap) + i))
		}
		remap, err = d.InsertBatch(remap, block[:n])
	}
	return remap, err
}

// Compact returns a new indexer, with the same limits, of the strings that keep
// accepts, in their order. remap[old] is a string's new id, or [None]. It reads
// a snapshot of the strings, never waits, and leaves d as it is.
func (d *DupIndexer) Compact(keep func(id uint32, s string) bool) (kept *DupIndexer, remap []uint32) {
	all := d.prefix()
	old, remap := keptOf(all.len, func(id uint32) bool { return keep(id, all.at(id)) })
	return copyOf(d.limits, len(old), func(id uint32) string { return all.at(uint32(old[id])) }), remap
}

func copyOf(limits ids.Limits, n int, at func(uint32) string) *DupIndexer {
	t := ids.CopyText(limits, n, at)
	if t == nil {
		panic(ErrFull)
	}
	d := newIndexer(limits)
	d.state.Store(t)
	return d
}

// Merge is [DupIndexer.Merge] for values.
func (d *DupIndexerOf[T]) Merge(other *FrozenOf[T]) (remap []uint32, err error) {
	return d.InsertBatch(nil, other.values())
}

// Compact is [DupIndexer.Compact] for values.
func (d *DupIndexerOf[T]) Compact(keep func(id uint32, v T) bool) (kept *DupIndexerOf[T], remap []uint32) {
	state := d.writable()
	values := state.Column()
	old, remap := keptOf(values.Len(), func(id uint32) bool { return keep(id, *(*T)(values.At(int(id)))) })
	return indexerOf[T](state.Copy(values.Pick(old))), remap
}

// keptOf returns the ids below n that keep accepts, and each id's position among
// them, or None.
func keptOf(n int, keep func(id uint32) bool) (kept []int, remap []uint32) {
	remap = make([]uint32, n)
	for id := range remap {
		remap[id] = None
		if keep(uint32(id)) {
			remap[id] = uint32(len(kept))
			kept = append(kept, id)
		}
	}
	return kept, remap
}
