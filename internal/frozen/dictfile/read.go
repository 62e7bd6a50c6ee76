package dictfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"

	"github.com/cespare/xxhash/v2"
)

// chunkSize is the most that is allocated before the file has shown a need.
const chunkSize = 32 << 10

// Read loads the file at path. A file that its header and size condemn is
// refused in little memory, however large it is or claims to be.
func Read(path string) (Dict, error) {
	f, err := os.Open(path)
	if err != nil {
		return Dict{}, err
	}
	defer func() { _ = f.Close() }()
	d, err := read(f)
	if named := new(fs.PathError); err != nil && !errors.As(err, &named) {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return d, err
}

func read(f *os.File) (Dict, error) {
	data, l, err := readHeader(f)
	if err != nil {
		return Dict{}, err
	}
	// One byte more than is due shows whether the file ends where it should.
	limit := int(min(l.size+1, math.MaxInt))
	// Some file systems give every file a size of 0, which is as good as none.
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		if err := l.checkSize(uint64(info.Size())); err != nil {
			return Dict{}, err
		}
		if l.size >= math.MaxInt {
			return Dict{}, fmt.Errorf("intern: a dictionary of %d bytes is too large for this platform", l.size)
		}
		data = append(make([]byte, 0, limit), data...)
	}
	if data, err = readUpTo(f, data, limit); err != nil {
		return Dict{}, err
	}
	if uint64(len(data)) > l.size {
		return Dict{}, corrupt("longer than the %d bytes that its header calls for", l.size)
	}
	return Load(data)
}

// readHeader returns the first bytes of r and the layout that they call for.
func readHeader(r io.Reader) ([]byte, layout, error) {
	// The magic comes alone, so that a foreign stream is not waited for.
	head, err := readUpTo(r, nil, len(magic))
	if err == nil && string(head) == magic {
		head, err = readUpTo(r, head, minSize)
	}
	// A newer header does not say where its file ends, so all of it is hashed.
	var intact bool
	if err == nil && len(head) == minSize && le.Uint32(head[versionAt:]) > version {
		intact, err = endsWithChecksum(io.MultiReader(bytes.NewReader(head), r))
	}
	if err != nil {
		return nil, layout{}, err
	}
	l, err := checkHeader(head, intact)
	return head, l, err
}

// readUpTo appends to data until it has limit bytes or r ends. The limit may be
// a lie, so data grows only when it is full. Its capacity must be within limit.
func readUpTo(r io.Reader, data []byte, limit int) ([]byte, error) {
	for len(data) < limit {
		if n := len(data); n == cap(data) {
			data = append(make([]byte, 0, n+min(max(n, chunkSize), limit-n)), data...)
		}
		n, err := r.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
	}
	return data, nil
}

// endsWithChecksum reports whether r, of at least checksumSize bytes, ends with
// the checksum of the rest. It holds one chunk at a time.
func endsWithChecksum(r io.Reader) (bool, error) {
	in, sum := bufio.NewReaderSize(r, chunkSize), xxhash.New()
	for {
		chunk, err := in.Peek(chunkSize)
		if err != nil && !errors.Is(err, io.EOF) {
			return false, err
		}
		// The last bytes wait for the next round, since they may be the checksum.
		end := len(chunk) - checksumSize
		_, _ = sum.Write(chunk[:end])
		if err != nil {
			return sum.Sum64() == le.Uint64(chunk[end:]), nil
		}
		_, _ = in.Discard(end)
	}
}
