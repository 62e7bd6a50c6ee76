package intern

// prefix is the first len values of an indexer, which never change.
type prefix[T any] struct {
	len   int
	value func(id uint32) (T, bool)
}

func (p prefix[T]) at(id uint32) T {
	v, _ := p.value(id)
	return v
}

func (p prefix[T]) all(yield func(uint32, T) bool) {
	for id := range uint32(p.len) {
		if !yield(id, p.at(id)) {
			return
		}
	}
}

func (p prefix[T]) values(yield func(T) bool) {
	p.all(func(_ uint32, v T) bool { return yield(v) })
}

func (p prefix[T]) slice() []T {
	out := make([]T, p.len)
	for id := range out {
		out[id] = p.at(uint32(id))
	}
	return out
}

// filter returns the ids that keep accepts, and each old id's position among
// them, or None.
func (p prefix[T]) filter(keep func(uint32, T) bool) (kept, remap []uint32) {
	remap = make([]uint32, p.len)
	for id, v := range p.all {
		if remap[id] = None; keep(id, v) {
			remap[id] = uint32(len(kept))
			kept = append(kept, id)
		}
	}
	return kept, remap
}
