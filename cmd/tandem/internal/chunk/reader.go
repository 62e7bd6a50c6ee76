package chunk

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync/atomic"
	"unicode/utf8"

	"github.com/tandem/tandem/cmd/tandem/internal/size"
	"github.com/tandem/tandem/cmd/tandem/internal/source"
	"github.com/tandem/tandem/cmd/tandem/internal/token"
	"github.com/tandem/tandem/cmd/tandem/internal/walk"
)

const defaultSize = 256 << 10

// ErrTooLong reports a token of more than [Options.MaxToken] bytes.
var ErrTooLong = errors.New("a token is longer than the limit")

var lf = []byte{'\n'}

// Options say how to read.
type Options struct {
	Kind     token.Kind
	MaxToken int              // in bytes of UTF-8
	Encoding *source.Encoding // of files that have no byte-order mark; may be nil
	Raw      bool             // no gzip, no decoding, and only LF ends a line
	OpenEnd  bool             // a missing last LF stays missing; for one file only
	Size     int              // of a chunk, roughly; 0 for the default

	// Own is the files that this run writes, and its dictionary. In a directory they are passed over.
	Own []fs.FileInfo
	// Invalid, if not nil, is told the place of the first invalid UTF-8.
	Invalid func(place string)
}

// Reader cuts files into chunks. Only BytesRead may be called concurrently.
type Reader struct {
	opts   Options
	files  *walk.Walker
	text   *source.Reader
	err    error // what ends the input, once the text before it is handed out
	count  int64
	stored atomic.Int64

	input   walk.File
	file    *os.File // nil between files
	line    int64    // the number of the line that rest is on
	rest    []byte   // the start of a token that the last chunk could not finish
	afterCR bool     // so an LF that comes next is part of the same line end
	inLine  bool     // the last byte read was no line end
	midLine bool
}

// NewReader returns a reader of files.
func NewReader(files *walk.Walker, opts Options) *Reader {
	opts.Size = cmp.Or(opts.Size, defaultSize)
	return &Reader{opts: opts, files: files, text: source.NewReader()}
}

// BytesRead returns the bytes read so far, as stored.
func (r *Reader) BytesRead() int64 { return r.stored.Load() }

// Files returns the number of files opened so far.
func (r *Reader) Files() int64 { return r.count }

// Next fills c, reusing its memory, or returns io.EOF. It hands out what it has
// rather than wait for a pipe, and all whole tokens before an error.
func (r *Reader) Next(c *Chunk) error {
	if r.err != nil {
		return r.err
	}
	if cap(c.Text) > 4*r.opts.Size {
		c.Text = nil // it grew for one huge token
	}
	*c = Chunk{Text: append(c.Text[:0], r.rest...), MidLine: r.midLine, origins: c.origins[:0]}
	c.from(r.input.Name(), r.line)

	whole := 0 // the length of the text that ends at a separator
	for r.err == nil && (whole == 0 || len(c.Text) < r.opts.Size && r.ready()) {
		if r.file == nil {
			r.err = r.open(c)
		} else {
			whole, r.err = r.read(c, whole)
		}
	}
	if r.err != nil {
		r.close()
	} else {
		r.rest = append(r.rest[:0], c.Text[whole:]...)
	}
	if c.Text = c.Text[:whole]; whole == 0 {
		return r.err
	}

	last := c.Text[bytes.LastIndexByte(c.Text, '\n')+1:]
	r.midLine = c.MidLine && c.lines == 0 || slices.ContainsFunc(last, func(b byte) bool { return !token.IsSpace(b) })
	return nil
}

func (r *Reader) ready() bool {
	if r.file == nil {
		return r.files.Ready()
	}
	return r.input.Regular || r.text.Buffered()
}

func (r *Reader) open(c *Chunk) (err error) {
	if r.input, err = r.files.Next(); err != nil {
		return err
	}
	if err := r.start(); err != nil {
		return fmt.Errorf("%s: %w", r.input.Name(), walk.Cause(err))
	}
	r.line, r.afterCR, r.inLine = 1, false, false
	c.from(r.input.Name(), r.line)
	return nil
}

// start opens the input, unless it is to be passed over.
func (r *Reader) start() (err error) {
	if r.file, err = r.input.Open(); err != nil {
		return err
	}
	if r.isOwn() {
		r.close()
		if r.input.Named {
			return errors.New("an input cannot also be the output or the dictionary")
		}
		return nil
	}
	r.count++
	file := counter{r.file, &r.stored}
	if r.opts.Raw {
		r.text.ResetRaw(file)
		return nil
	}
	return r.text.Reset(file, r.opts.Encoding)
}

func (r *Reader) isOwn() bool {
	if len(r.opts.Own) == 0 || !r.input.Regular {
		return false
	}
	info, err := r.file.Stat()
	return err == nil && slices.ContainsFunc(r.opts.Own, func(own fs.FileInfo) bool { return os.SameFile(own, info) })
}

func (r *Reader) close() {
	if r.file != nil && r.file != os.Stdin {
		_ = r.file.Close() // it was only read
	}
	r.file = nil
}

// read adds one read to c, and returns the new length of its whole tokens.
func (r *Reader) read(c *Chunk, whole int) (int, error) {
	start := len(c.Text)
	fresh := c.room(max(r.opts.Size-start, r.opts.Size/4, 1))
	n, err := r.text.Read(fresh)
	if fresh = fresh[:n]; !r.opts.Raw {
		fresh = r.unifyLineEnds(fresh)
	}
	c.Text = c.Text[:start+len(fresh)]
	if len(fresh) > 0 {
		r.inLine = fresh[len(fresh)-1] != '\n'
	}

	end := whole
	if n := r.opts.Kind.Boundary(fresh); n > 0 {
		end = start + n
	}
	if errors.Is(err, io.EOF) {
		if r.inLine && !r.opts.OpenEnd {
			c.Text = append(c.Text, '\n')
		}
		end, err = len(c.Text), nil
		r.close()
	}
	if at := r.overlong(c.Text[whole:]); at >= 0 {
		end = whole + at
		err = fmt.Errorf("%w of %s", ErrTooLong, size.Exact(int64(r.opts.MaxToken)))
	}

	added := c.Text[whole:end]
	if r.opts.Invalid != nil && !utf8.Valid(added) {
		r.opts.Invalid(c.Place(c.lines + validLines(added)))
		r.opts.Invalid = nil
	}
	lines := bytes.Count(added, lf)
	c.lines += lines
	r.line += int64(lines)
	if err != nil {
		err = fmt.Errorf("%s: %w", c.Place(c.lines), walk.Cause(err))
	}
	return end, err
}

// unifyLineEnds turns CRLF and CR into LF, in place.
func (r *Reader) unifyLineEnds(text []byte) []byte {
	out := text[:0]
	for len(text) > 0 {
		if r.afterCR {
			text, r.afterCR = bytes.TrimPrefix(text, lf), false
		}
		i := bytes.IndexByte(text, '\r')
		if i < 0 {
			return append(out, text...)
		}
		text[i], r.afterCR = '\n', true
		out, text = append(out, text[:i+1]...), text[i+1:]
	}
	return out
}

// overlong returns the offset of the first token over the limit, or -1.
func (r *Reader) overlong(text []byte) int {
	for at := 0; len(text)-at > r.opts.MaxToken; {
		n := r.opts.Kind.Boundary(text[at : at+r.opts.MaxToken+1])
		if n == 0 {
			return at
		}
		at += n
	}
	return -1
}

// validLines counts the lines before the first that holds invalid UTF-8.
func validLines(text []byte) (n int) {
	for line := range bytes.Lines(text) {
		if !utf8.Valid(line) {
			break
		}
		n++
	}
	return n
}

type counter struct {
	r     io.Reader
	total *atomic.Int64
}

func (c counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.total.Add(int64(n))
	return n, err
}
