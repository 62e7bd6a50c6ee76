package hugepages

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// Advise covers about the next n bytes of the heap. Many systems give huge pages
// only on request, and the runtime makes none. So Advise marks a block that it
// never touches, and frees it: the mark stays on the addresses, which the
// allocator uses next. If that ever stops being so, only speed is lost.
func Advise(n int) {
	_ = unix.Madvise(make([]byte, n), unix.MADV_HUGEPAGE) // a kernel may not have them
	runtime.GC()
}
