package ids

import (
	"unsafe" // Pages of different lengths and types are held by their first byte.

	"github.com/tandem/tandem/internal/base/atom"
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

// put installs page as number i, and reports false if a rival has installed one first.
// All pages before i must exist.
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
		if p.list.CompareAndSwap(list, &longer) {
			for j := range *list {
				if atom.LoadPtr(&(*list)[j]) == unused { // perhaps dropped after the copy
					p.drop(uint32(j))
				}
			}
		}
	}
}

// unused stands in for a page that has been dropped. It is also chunk 0, where
// ref 0 reads as a record without an id.
var unused = unsafe.Pointer(new(uint64))

// drop lets go of page i. A racing put may have copied the page into a longer list.
// Either drop sees that list and drops the page there too, or put sees the drop when it
// checks the old list again.
func (p *pages) drop(i uint32) {
	list := p.list.Load()
	for {
		atom.StorePtr(&(*list)[i], unused)
		latest := p.list.Load()
		if latest == list {
			return
		}
		list = latest
	}
}
