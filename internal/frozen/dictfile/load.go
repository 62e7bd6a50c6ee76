package dictfile

import (
	"errors"
	"fmt"

	"github.com/cespare/xxhash/v2"
)

// Why a file is refused.
var (
	ErrCorrupt = errors.New("intern: damaged dictionary")
	ErrVersion = errors.New("intern: dictionary format is newer than this program")
)

func corrupt(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrCorrupt, fmt.Sprintf(format, args...))
}

// HasMagic reports whether a file that starts with head claims to be a dictionary.
func HasMagic(head []byte) bool { return checkMagic(head) == nil }

func checkMagic(data []byte) error {
	if n := min(len(data), len(magic)); string(data[:n]) != magic[:n] {
		if string(data[:n]) == "\x89tandem-" {
			return corrupt("not a tandem dictionary file, but a backup, which tandem restore reads")
		}
		return corrupt("not a tandem dictionary file")
	}
	return nil
}

// checkHeader returns the layout that a file's first minSize bytes call for.
// intact says whether the file's checksum matches. Every version ends with that
// checksum, which tells a newer file from one with a damaged version number.
func checkHeader(head []byte, intact bool) (layout, error) {
	if err := checkMagic(head); err != nil {
		return layout{}, err
	}
	if len(head) < minSize {
		return layout{}, corrupt("cut short at %d bytes", len(head))
	}
	v, textSize := le.Uint32(head[versionAt:]), le.Uint64(head[textSizeAt:])
	switch {
	case intact && v > version:
		return layout{}, fmt.Errorf("%w: it has version %d, and this reads up to %d", ErrVersion, v, version)
	case v != version || textSize > maxText:
		return layout{}, corrupt("bad header")
	}
	return layoutOf(le.Uint32(head[countAt:]), textSize), nil
}

func (l *layout) checkSize(size uint64) error {
	if size != l.size {
		return corrupt("%d bytes long, but its header calls for %d", size, l.size)
	}
	return nil
}

// Load checks data and returns a view of it. It allocates nothing.
func Load(data []byte) (Dict, error) {
	if err := checkMagic(data); err != nil {
		return Dict{}, err // before a foreign file is hashed
	}
	end := len(data) - checksumSize
	intact := end >= 0 && xxhash.Sum64(data[:end]) == le.Uint64(data[end:])
	l, err := checkHeader(data, intact)
	if err != nil {
		return Dict{}, err
	}
	if err := l.checkSize(uint64(len(data))); err != nil {
		return Dict{}, err
	}
	if !intact {
		return Dict{}, corrupt("checksum mismatch")
	}
	d := Dict{data: data, layout: l}
	if err := d.checkBounds(le.Uint64(data[textSizeAt:])); err != nil {
		return Dict{}, err
	}
	return d, nil
}

// checkBounds makes every later access safe, even if the checksum was forged.
func (d *Dict) checkBounds(textSize uint64) error {
	if !ascends(d.data[d.offsetsAt:], d.count+1, d.width, textSize) {
		return corrupt("string offsets out of order")
	}
	if !ascends(d.data[d.startsAt:], d.buckets+1, 4, d.count) {
		return corrupt("index buckets out of order")
	}
	var largest uint32
	for entries := d.data[d.entriesAt:d.textAt]; len(entries) >= entrySize; entries = entries[entrySize:] {
		largest = max(largest, le.Uint32(entries[1:]))
	}
	if d.count > 0 && uint64(largest) >= d.count {
		return corrupt("index holds id %d of %d strings", largest, d.count)
	}
	return nil
}

// ascends reports whether n numbers of a width run from 0 to last without
// falling. At least 8 bytes follow them.
func ascends(data []byte, n, width, last uint64) bool {
	mask := uint64(1)<<(width*8) - 1
	var prev, fell uint64
	for at, end := uint64(0), n*width; at < end; at += width {
		v := le.Uint64(data[at:at+8]) & mask
		fell |= v - prev
		prev = v
	}
	return fell>>63 == 0 && prev == last && le.Uint64(data)&mask == 0
}
