package testkit

import (
	"syscall"
	"testing"
)

// Mapped returns whole pages of zeros that take memory only where they are
// written, until the test ends.
func Mapped(t *testing.T, size int) []byte {
	t.Helper()
	data, err := syscall.Mmap(-1, 0, size, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE|syscall.MAP_NORESERVE)
	if err != nil {
		t.Skipf("cannot map %d bytes: %v", size, err)
	}
	t.Cleanup(func() { NoError(t, syscall.Munmap(data)) })
	return data
}
