package dictfile

import (
	"bytes"
	"errors"
	"strconv"
	"syscall"
	"testing"
)

// The first string is 4 GiB of zeros in pages that are never touched. So this
// takes the steps of Build and Load, less those that read all the text.
func TestOffsetsBeyond4GiB(t *testing.T) {
	if layoutOf(2, 1<<32-1).width != 4 || layoutOf(2, 1<<32).width != 5 {
		t.Error("offsets do not widen at 4 GiB")
	}
	if strconv.IntSize < 64 {
		t.Skip("needs 64-bit addresses")
	}
	const last = "beyond"
	const gap, size = 1<<32 + 5, 1<<32 + 5 + uint64(len(last))
	d := Dict{layout: layoutOf(2, size)}
	if want := 24 + 3*5 + 2*4 + 2*5 + size + 8; d.size != want {
		t.Fatalf("the file has %d bytes, want %d", d.size, want)
	}
	var err error
	if d.data, err = syscall.Mmap(-1, 0, int(d.size), syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE|syscall.MAP_NORESERVE); err != nil {
		t.Skipf("cannot map 4 GiB: %v", err)
	}
	defer func() { _ = syscall.Munmap(d.data) }()

	d.setOffset(1, gap)
	d.setOffset(2, size)
	if !bytes.Equal(d.data[24:40], []byte{0, 0, 0, 0, 0, 5, 0, 0, 0, 1, 11, 0, 0, 0, 1, 0}) {
		t.Errorf("the offsets are % x", d.data[24:40])
	}
	// One bucket of two entries. The zeros are never looked up, so mark 0 will do.
	_, mark := d.place(last)
	copy(d.data[39:], []byte{0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, mark, 1, 0, 0, 0})
	copy(d.data[d.size-8-uint64(len(last)):], last)

	if err := d.checkBounds(size); err != nil {
		t.Fatal(err)
	}
	id := d.Lookup(last)
	if uint64(len(d.At(0))) != gap || d.At(1) != last || id != 1 || uint64(d.TextBytes()) != size {
		t.Errorf("got %d zeros, then %.20q with id %d, of %d bytes", len(d.At(0)), d.At(1), id, d.TextBytes())
	}
	d.setOffset(1, 2<<32)
	if err := d.checkBounds(size); !errors.Is(err, ErrCorrupt) {
		t.Errorf("an offset whose fifth byte is too large gives %v", err)
	}
}
