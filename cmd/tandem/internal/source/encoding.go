package source

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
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

	// Names in common use that neither IANA nor WHATWG lists, without hyphens.
	aliases = map[string]string{
		"cp874": "windows-874", "cp932": "shift_jis", "cp949": "euc-kr", "cp950": "big5", "macroman": "macintosh",
	}
)

// Lookup finds an encoding by its IANA or WHATWG name, in any case.
func Lookup(name string) (*Encoding, error) {
	bare := strings.NewReplacer("-", "", "_", "").Replace
	short := bare(strings.ToLower(name))
	for _, e := range marked {
		if strings.EqualFold(short, bare(e.name)) {
			return e, nil
		}
	}
	for _, spelling := range []string{name, short, aliases[short]} {
		codec, _ := ianaindex.IANA.Encoding(spelling) // nil if unknown or unsupported
		if codec == nil {
			codec, _ = htmlindex.Get(spelling)
		}
		if codec != nil && codec != encoding.Replacement {
			return &Encoding{name: name, codec: codec}, nil
		}
	}
	return nil, errors.New("unknown encoding; try a name such as windows-1252, latin1, koi8-r, shift_jis or utf-16le")
}

// detect returns the encoding of a text that starts with head, and the length
// of its byte-order mark.
func detect(head []byte, given *Encoding) (enc *Encoding, mark int) {
	for _, e := range marked {
		if bytes.HasPrefix(head, []byte(e.mark)) {
			return e, len(e.mark)
		}
	}
	switch {
	case given != nil:
		return given, 0
	case looksUTF16(head, binary.LittleEndian):
		return utf16LE, 0
	case looksUTF16(head, binary.BigEndian):
		return utf16BE, 0
	}
	return plain, 0
}

// looksUTF16 recognises alphabetic text that has no mark. The high byte of each
// character from Latin to Arabic is below 9, a control that UTF-8 text lacks.
func looksUTF16(head []byte, order binary.ByteOrder) bool {
	if len(head) < 4 || len(head)%2 != 0 || bytes.IndexByte(head, 0) < 0 {
		return false
	}
	alphabetic, ascii := 0, false
	for i := 0; i < len(head); i += 2 {
		c := order.Uint16(head[i:])
		if c < '\t' || c > '\r' && c < ' ' {
			return false
		}
		if c < 0x900 {
			alphabetic++
		}
		ascii = ascii || c < utf8.RuneSelf
	}
	return ascii && alphabetic*4 >= len(head)/2*3
}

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
	at := bytes.Index(dst[:nDst], replacement)
	if at < 0 || len(s.written) > 0 && bytes.Count(src[:nSrc], s.written) >= bytes.Count(dst[:nDst], replacement) {
		return nDst, nSrc, err
	}
	return at, nSrc, fmt.Errorf("not valid %s", s.name)
}
