package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Encoding is a character encoding.
type Encoding struct {
	name  string
	codec encoding.Encoding
	mark  string
}

var (
	plain   = &Encoding{"UTF-8", unicode.UTF8, "\xef\xbb\xbf"}
	utf16LE = &Encoding{"UTF-16LE", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "\xff\xfe"}
	utf16BE = &Encoding{"UTF-16BE", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "\xfe\xff"}
	utf32LE = &Encoding{"UTF-32LE", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "\xff\xfe\x00\x00"}
	utf32BE = &Encoding{"UTF-32BE", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "\x00\x00\xfe\xff"}

	// UTF-32LE's mark starts with UTF-16LE's, so it comes first.
	marked = []*Encoding{plain, utf32LE, utf32BE, utf16LE, utf16BE}

	// These leave the byte order for the text to show.
	utf16Any, utf32Any = &Encoding{name: "utf-16"}, &Encoding{name: "utf-32"}
)

func (e *Encoding) decode(r io.Reader) io.Reader {
	if e.codec == unicode.UTF8 {
		return r // its decoder would replace invalid bytes
	}
	written, _ := e.codec.NewEncoder().Bytes(replacement) // nil where it cannot be written
	return transform.NewReader(r, strict{e.codec.NewDecoder(), e.name, written})
}

var replacement = []byte(string(utf8.RuneError))

// strict fails where a decoder puts U+FFFD for bytes that it cannot read, which
// would give different tokens one id.
type strict struct {
	transform.Transformer
	name    string
	written []byte // a U+FFFD that the file really holds
}

func (s strict) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	nDst, nSrc, err = s.Transformer.Transform(dst, src, atEOF)
	if nDst > 0 && errors.Is(err, transform.ErrShortSrc) {
		err = transform.ErrShortDst // or the reader would hold this text back until the next character is whole
	}
	at := bytes.Index(dst[:nDst], replacement)
	if at < 0 || len(s.written) > 0 && bytes.Count(src[:nSrc], s.written) >= bytes.Count(dst[:nDst], replacement) {
		return nDst, nSrc, err
	}
	return at, nSrc, fmt.Errorf("not valid %s", s.name)
}
