package ids

import (
	"unsafe" // Pages of different lengths and types are held by their first byte.

	"github.com/tandem/tandem/internal/atom"
)

// pages is an append-only list of pointers. It is filled in order, and copied
// only when full, so a copy can miss no entry.
type pages struct {
	list atom.Pointer[[]unsafe.Pointer]
}

func (p *pages) init() {
	list := make([]unsafe.Pointer, 4)
	p.list.Store(&list)
}

// at returns page i, or nil if there is none yet.
func (p *pages) at(i uint32) unsafe.Pointer {
	if list := *p.list.Load(); uint(i) < uint(len(list)) {
		return atom.LoadPtr(&list[i])
	}
	return nil
}

// put makes page number i unless another is. All pages before i must exist.
func (p *pages) put(i uint32, page unsafe.Pointer) bool {
	for {
		list := p.list.Load()
		if int(i) < len(*list) {
			return atom.CASPtr(&(*list)[i], nil, page)
		}
		longer := make([]unsafe.Pointer, 2*len(*list))
		for j := range *list {
			longer[j] = atom.LoadPtr(&(*list)[j])
		}
		p.list.CompareAndSwap(list, &longer)
	}
}

// unused stands in for a page that nothing refers to. It is also chunk 0, where
// ref 0 reads as a record without an id.
var unused = unsafe.Pointer(new(uint64))

// drop lets go of a page that nothing refers to. A racing copy may keep it.
func (p *pages) drop(i uint32) {
	entry := &(*p.list.Load())[i]
	atom.CASPtr(entry, atom.LoadPtr(entry), unused)
}
