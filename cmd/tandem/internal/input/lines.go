package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
	"github.com/tandem/tandem/cmd/tandem/internal/tokens"
)

var lf, crlf, mark = []byte("\n"), []byte("\r\n"), []byte(tokens.Mark)

// lineEnds is what one file has shown of its line ends.
type lineEnds struct {
	afterCR bool  // so an LF that comes next is part of the same line end
	hasLF   bool  // alone or after CR
	loneCR  int64 // the first line that CR alone ends, or 0
}

// nextLines fills c with whole tokens, from as many files as are at hand.
func (r *Reader) nextLines(c *Chunk) (whole int) {
	c.MidLine = r.midLine
	for r.err == nil && (whole == 0 || len(c.Text) < r.opts.Size && r.ready()) {
		if r.file == nil {
			r.err = r.open(c)
		} else {
			whole, r.err = r.readLines(c, whole)
		}
		if r.passOver() {
			// As at the end of a file, but for the token that was cut short.
			if c.Text = c.Text[:whole]; r.inLine(c.Text) {
				c.Text = append(c.Text, '\n')
				whole, c.lines = whole+1, c.lines+1
			}
		}
	}
	last := c.Text[bytes.LastIndexByte(c.Text[:whole], '\n')+1 : whole]
	r.midLine = c.MidLine && c.lines == 0 || slices.ContainsFunc(last, func(b byte) bool { return !tokens.IsSpace(b) })
	r.cutLine = len(last) > 0
	return whole
}

// inLine reports whether text, which starts a chunk, ends within a line.
func (r *Reader) inLine(text []byte) bool {
	if len(text) == 0 {
		return r.cutLine
	}
	return text[len(text)-1] != '\n'
}

// readLines adds one read to c, and returns the new length of its whole tokens.
func (r *Reader) readLines(c *Chunk, whole int) (int, error) {
	start := len(c.Text)
	err := r.fill(c)
	switch {
	case r.opts.Raw:
	case r.opts.LFOnly:
		start = max(whole, start-1) // its CR may have come with the last read
		c.Text = cut(c.Text, start, crlf, 1, func(int) bool { return true })
	default:
		c.Text = c.Text[:start+len(r.unifyLineEnds(c.Text[start:]))]
	}
	if !r.opts.Raw {
		start = max(whole, start-len(mark)+1)
		c.Text = cut(c.Text, start, mark, len(mark), func(at int) bool { return !r.inLine(c.Text[:at]) })
	}

	end := whole
	if n := r.opts.Kind.Boundary(c.Text[start:]); n > 0 {
		end = start + n
	}
	if errors.Is(err, io.EOF) {
		if r.inLine(c.Text) && !r.opts.OpenEnd {
			c.Text = append(c.Text, '\n')
		}
		end, err = len(c.Text), nil
		r.close()
	}
	if at := r.overlong(c.Text[whole:]); at >= 0 {
		end = whole + at
		err = fmt.Errorf("%w of %s", ErrTooLong, console.ExactSize(int64(r.opts.MaxToken)))
	}
	return end, r.take(c, c.Text[whole:end], err)
}

// cut removes, in place, the first n bytes of each pattern in text[from:] whose
// place in the result is approved.
func cut(text []byte, from int, pattern []byte, n int, approve func(at int) bool) []byte {
	out, rest := text[:from], text[from:]
	for {
		i := bytes.Index(rest, pattern)
		if i < 0 && len(out)+len(rest) == len(text) {
			return text
		} else if i < 0 {
			return append(out, rest...)
		}
		if out = append(out, rest[:i]...); !approve(len(out)) {
			out = append(out, pattern[:n]...)
		}
		rest = rest[i+n:]
	}
}

// unifyLineEnds turns CRLF and CR into LF, in place.
func (r *Reader) unifyLineEnds(text []byte) []byte {
	out, e := text[:0], &r.ends
	for len(text) > 0 {
		if e.afterCR && text[0] == '\n' {
			text, e.hasLF = text[1:], true
		} else if e.afterCR && e.loneCR == 0 {
			e.loneCR = r.line + int64(bytes.Count(out, lf)) - 1
		}
		i := bytes.IndexByte(text, '\r')
		if e.afterCR = i >= 0; !e.afterCR {
			out, e.hasLF = append(out, text...), e.hasLF || bytes.Contains(text, lf)
			break
		}
		e.hasLF = e.hasLF || bytes.Contains(text[:i], lf)
		text[i] = '\n'
		out, text = append(out, text[:i+1]...), text[i+1:]
	}
	if e.hasLF && e.loneCR > 0 && r.opts.StrayCR != nil {
		r.opts.StrayCR(fmt.Sprintf("%s:%d", r.input.Name(), e.loneCR))
		r.opts.StrayCR = nil
	}
	return out
}

// overlong returns the offset of the first token over the limit, or -1.
func (r *Reader) overlong(text []byte) int {
	if r.opts.LFOnly {
		text = bytes.TrimSuffix(text, crlf[:1]) // its LF may be on the way
	}
	for at := 0; len(text)-at > r.opts.MaxToken; {
		n := r.opts.Kind.Boundary(text[at : at+r.opts.MaxToken+1])
		if n == 0 {
			return at
		}
		at += n
	}
	return -1
}
