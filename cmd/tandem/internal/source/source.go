// Package source reads a file as people save it, and yields UTF-8: it undoes
// gzip, drops a byte-order mark, and converts other encodings.
package source

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
)

const (
	bufferSize = 64 << 10
	sampleSize = 1024
)

var gzipMagic = []byte{0x1f, 0x8b, 8}

// Reader is the text of one file at a time. Its buffers serve file after file.
type Reader struct {
	io.Reader
	stored, unzipped *bufio.Reader
}

// NewReader returns a reader that is ready for [Reader.Reset].
func NewReader() *Reader {
	return &Reader{stored: bufio.NewReaderSize(nil, bufferSize), unzipped: bufio.NewReaderSize(nil, bufferSize)}
}

// ResetRaw starts on a file whose bytes are to pass unchanged.
func (r *Reader) ResetRaw(file io.Reader) {
	r.stored.Reset(&sticky{r: file})
	r.Reader = r.stored
}

// Reset starts on a file. A byte-order mark overrules enc, which may be nil.
func (r *Reader) Reset(file io.Reader, enc *Encoding) error {
	r.ResetRaw(file)
	text := r.stored
	head := sample(text)
	if bytes.HasPrefix(head, gzipMagic) {
		z, err := gzip.NewReader(text)
		if err != nil {
			return gzipError(err)
		}
		text = r.unzipped
		text.Reset(&sticky{r: unzipper{z}})
		head = sample(text)
	}
	enc, mark := detect(head, enc)
	_, _ = text.Discard(mark) // it is in the buffer
	r.Reader = enc.decode(text)
	return nil
}

// Buffered reports whether bytes have been taken from the file and not yet read.
func (r *Reader) Buffered() bool { return r.stored.Buffered() > 0 }

// sample returns the start of the text. It settles for one line that is plainly
// not UTF-16 or gzip, so that a slow pipe is not kept waiting. An error comes
// back on a later read.
func sample(r *bufio.Reader) []byte {
	for n := 1; ; {
		_, err := r.Peek(n)
		head, _ := r.Peek(min(r.Buffered(), sampleSize))
		plain := bytes.HasSuffix(head, []byte{'\n'}) && bytes.IndexByte(head, 0) < 0
		if err != nil || plain || len(head) == sampleSize {
			return head
		}
		n = len(head) + 1
	}
}

// sticky repeats its first error. bufio reports one only once, and a terminal
// would then need a second end of file.
type sticky struct {
	r   io.Reader
	err error
}

func (s *sticky) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}

type unzipper struct{ z *gzip.Reader }

func (u unzipper) Read(p []byte) (int, error) {
	n, err := u.z.Read(p)
	return n, gzipError(err)
}

func gzipError(err error) error {
	switch {
	case err == nil, errors.Is(err, io.EOF):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the gzip data is cut short")
	}
	return fmt.Errorf("the gzip data is damaged: %w", err)
}
