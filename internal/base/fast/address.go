package fast

import "unsafe" // The address is only ever a hint, and never becomes a pointer again.

// Address is p as a prefetch takes it.
func Address[T any](p *T) uintptr { return uintptr(unsafe.Pointer(p)) }

// PrefetchText starts loading up to 2 KiB of text.
func PrefetchText(text string) {
	var lines [32]uintptr
	n := min(len(lines), (len(text)+63)/64)
	for i := range n {
		lines[i] = Address(unsafe.StringData(text)) + uintptr(i)*64
	}
	Prefetch(lines[:n])
}
