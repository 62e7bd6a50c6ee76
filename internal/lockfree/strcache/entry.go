package strcache

import (
	"math"
	"slices"
	"sync"
	"unsafe" // An entry's text follows its length in one allocation, which no Go type can say.
)

// An entry heads an allocation of its own that holds no pointers, so a string that
// outlives its place in the cache keeps nothing else alive.
type entry struct{ length uint16 }

const (
	textAt  = int(unsafe.Sizeof(entry{}))
	maxText = math.MaxUint16
	// minEntry avoids the tiny allocator, which packs smaller objects into a block
	// that lives as long as any of them.
	minEntry = 16
)

// newEntry copies s, which has 1 to maxText bytes.
func newEntry(s string) *entry {
	b := make([]byte, max(textAt+len(s), minEntry))
	copy(b[textAt:], s)
	e := (*entry)(unsafe.Pointer(unsafe.SliceData(b)))
	e.length = uint16(len(s))
	return e
}

func (e *entry) text() string {
	return unsafe.String((*byte)(unsafe.Add(unsafe.Pointer(e), textAt)), int(e.length))
}

func (e *entry) size() int { return rounded(textAt + int(e.length)) }

// These describe Go's allocator.
const (
	grain        = 8        // divides every size class
	maxSmall     = 32 << 10 // anything larger takes whole pages
	pageSize     = 8 << 10
	mallocHeader = 8 // precedes all but the smallest and largest arrays of pointers
)

var (
	// classes is the size class for each number of grains.
	classes [maxSmall/grain + 1]uint16
	// probe is global so that it is allocated on the heap, not the stack.
	probe []byte
)

// learnSizes asks the allocator for its classes, which a release of Go may change.
var learnSizes = sync.OnceFunc(func() {
	for i := range classes {
		if n := max(i*grain, minEntry); n > cap(probe) {
			probe = slices.Grow([]byte(nil), n)
		}
		classes[i] = uint16(cap(probe))
	}
	probe = nil
})

// rounded is the heap that an object of n bytes takes, and at least minEntry.
func rounded(n int) int {
	if n > maxSmall {
		return (n + pageSize - 1) &^ (pageSize - 1)
	}
	return int(classes[(n+grain-1)/grain])
}
