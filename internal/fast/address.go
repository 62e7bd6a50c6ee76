package fast

import "unsafe" // The address is only ever a hint, and never becomes a pointer again.

// Address is p as a prefetch takes it.
func Address[T any](p *T) uintptr { return uintptr(unsafe.Pointer(p)) }
