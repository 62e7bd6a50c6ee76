package input

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
)

const (
	// maxWindow bounds a decoder's memory. It is four times what xz -9 needs, and
	// twice what zstd --ultra -22 and --long do.
	maxWindow = 256 << 20
	// maxLayers stops a file that unpacks to itself.
	maxLayers = 4
)

// packedError is the fault of a file that is packed, and gives no text or only some.
type packedError struct{ error }

func packedf(format string, args ...any) error { return packedError{fmt.Errorf(format, args...)} }

// Unpack returns the bytes of a file with every layer of compression undone.
func Unpack(file io.Reader) (io.Reader, error) {
	return unpack(bufio.NewReaderSize(&sticky{r: file}, bufferSize))
}

func unpack(r *bufio.Reader) (*bufio.Reader, error) {
	var wrapped string
	for layers := 0; ; layers++ {
		f := formatOf(r)
		switch {
		case f == nil:
			return r, nil
		case f.unpack == nil:
			return nil, packedf("this is %s%s, not text; %s", f.name, wrapped, f.advice)
		case layers == maxLayers:
			return nil, packedf("it is compressed more than %d times over", maxLayers)
		}
		inner, err := f.unpack(r)
		if err != nil {
			return nil, explain(f, err)
		}
		r, wrapped = bufio.NewReaderSize(&sticky{r: explained{f, inner}}, bufferSize), " in "+f.name+wrapped
	}
}

// explained words the errors of a decoder.
type explained struct {
	format *format
	r      io.Reader
}

func (e explained) Read(p []byte) (int, error) {
	n, err := e.r.Read(p)
	return n, explain(e.format, err)
}

func explain(f *format, err error) error {
	switch {
	case err == nil, errors.Is(err, io.EOF), errors.As(err, new(packedError)), errors.As(err, new(*fs.PathError)):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, xz.ErrBuf):
		return packedf("the %s data is cut short", f.name)
	case errors.Is(err, xz.ErrMemlimit), errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return packedf("the %s data needs more than the limit of %s of memory; pipe it through %[1]s -d", f.name, console.ExactSize(maxWindow))
	}
	return packedf("the %s data is damaged: %w", f.name, err)
}

// skipZeros passes over the padding that tapes and block devices add. It returns
// io.EOF if nothing follows.
func skipZeros(r *bufio.Reader) error {
	for {
		if c, err := r.ReadByte(); err != nil {
			return err
		} else if c != 0 {
			return r.UnreadByte()
		}
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// unpackGzip reads one member at a time. Otherwise the decoder would hold back the
// end of each until it had seen the next.
func unpackGzip(r *bufio.Reader) (io.Reader, error) {
	z, err := gzip.NewReader(r)
	ended := false
	return readerFunc(func(p []byte) (n int, err error) {
		for n == 0 && err == nil {
			if ended {
				if err = skipZeros(r); err == nil {
					err = z.Reset(r)
				}
				if err != nil {
					return 0, err
				}
			}
			z.Multistream(false)
			n, err = z.Read(p)
			if ended = errors.Is(err, io.EOF); ended {
				err = nil
			}
		}
		return n, err
	}), err
}

func unpackZstd(r *bufio.Reader) (io.Reader, error) {
	tail := &zeroTail{r: r}
	// With a concurrency of 1 it starts no goroutine, and so needs no Close.
	z, err := zstd.NewReader(tail, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderMaxMemory(maxWindow))
	return tail.forgiving(z, 4, func(err error) bool { return errors.Is(err, zstd.ErrMagicMismatch) }), err
}

func unpackBzip2(r *bufio.Reader) (io.Reader, error) {
	tail := &zeroTail{r: r}
	return tail.forgiving(bzip2.NewReader(tail), 2, func(err error) bool { return strings.Contains(err.Error(), "continuation file") }), nil
}

// zeroTail counts the zeros that a decoder has read last.
type zeroTail struct {
	r     *bufio.Reader
	zeros int
}

func (t *zeroTail) ReadByte() (byte, error) {
	c, err := t.r.ReadByte()
	t.zeros++
	if c != 0 || err != nil {
		t.zeros = 0
	}
	return c, err
}

func (t *zeroTail) Read(p []byte) (int, error) {
	n, err := t.r.Read(p)
	if kept := len(bytes.TrimRight(p[:n], "\x00")); kept > 0 {
		t.zeros = n - kept
	} else {
		t.zeros += n
	}
	return n, err
}

// forgiving ends the text where a decoder has looked for the magic of another
// stream, and only zeros are left.
func (t *zeroTail) forgiving(z io.Reader, magicSize int, noMagic func(error) bool) io.Reader {
	return readerFunc(func(p []byte) (int, error) {
		n, err := z.Read(p)
		if err != nil && noMagic(err) && t.zeros >= magicSize && errors.Is(skipZeros(t.r), io.EOF) {
			err = io.EOF
		}
		return n, err
	})
}

var errPause = errors.New("no bytes are waiting")

// unpackXZ interrupts the decoder before each read that may wait, since it would
// otherwise hold back its text until the caller's buffer was full.
func unpackXZ(r *bufio.Reader) (io.Reader, error) {
	paused := false
	z, err := xz.NewReader(readerFunc(func(p []byte) (int, error) {
		if paused = r.Buffered() == 0 && !paused; paused {
			return 0, errPause
		}
		return r.Read(p)
	}), maxWindow)
	if errors.Is(err, errPause) {
		err = nil
	}
	return readerFunc(func(p []byte) (n int, err error) {
		for n == 0 && err == nil {
			if n, err = z.Read(p); errors.Is(err, errPause) {
				err = nil
			}
		}
		return n, err
	}), err
}
