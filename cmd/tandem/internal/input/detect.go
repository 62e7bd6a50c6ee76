package input

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode/utf8"
)

// sampleSize returns how many bytes at most decide the encoding.
func (e *Encoding) sampleSize() int {
	if e == utf16Any || e == utf32Any {
		return bufferSize // the first line end tells the order
	}
	return 1024
}

// detect returns the encoding of a text that starts with head, and the length of
// its byte-order mark. Unless head is the whole sample, it may return nil to ask
// for more; what it does return, more text would not change.
func detect(head []byte, whole bool, given *Encoding) (enc *Encoding, mark int, err error) {
	for _, e := range marked {
		if bytes.HasPrefix(head, []byte(e.mark)) {
			return e, len(e.mark), nil
		} else if !whole && strings.HasPrefix(e.mark, string(head)) {
			return nil, 0, nil
		}
	}
	switch given {
	case nil:
		if enc = guessUTF16(head, whole); enc == nil && whole {
			enc = plain
		}
		return enc, 0, nil
	case utf16Any:
		if enc = orderOf16(head); enc == nil && whole {
			enc = guessUTF16(head, whole)
		}
	case utf32Any:
		enc = orderOf32(head)
	default:
		return given, 0, nil
	}
	if enc == nil && whole && len(head) > 0 {
		return nil, 0, fmt.Errorf("the text has no byte-order mark, and does not show its order; use --encoding %sle or %[1]sbe", given.name)
	} else if enc == nil && whole {
		enc = plain
	}
	return enc, 0, nil
}

// guessUTF16 judges by the first line, unless what has come after it is no text, and
// failing that by the whole sample.
func guessUTF16(head []byte, whole bool) *Encoding {
	if n, enc := firstLine16(head); enc != nil && looksUTF16(head[:n], enc) && !hasControls(head, enc) {
		return enc
	}
	for _, enc := range []*Encoding{utf16LE, utf16BE} {
		if whole && looksUTF16(head, enc) {
			return enc
		}
	}
	return nil
}

// firstLine16 returns the length of head up to the first line end that follows
// other text, and the byte order of that line end. Read the other way round, LF
// and CR are U+0A00, which is no character, and U+0D00, which is very rare.
func firstLine16(head []byte) (int, *Encoding) {
	for i := 2; i+2 <= len(head); i += 2 {
		switch string(head[i : i+2]) {
		case "\n\x00", "\r\x00":
			return i + 2, utf16LE
		case "\x00\n", "\x00\r":
			return i + 2, utf16BE
		}
	}
	return 0, nil
}

func orderOf16(head []byte) *Encoding {
	_, enc := firstLine16(append([]byte("  "), head...))
	return enc
}

// orderOf32 finds a unit that is a character in one order only.
func orderOf32(head []byte) *Encoding {
	for ; len(head) >= 4; head = head[4:] {
		little, big := binary.LittleEndian.Uint32(head) <= utf8.MaxRune, binary.BigEndian.Uint32(head) <= utf8.MaxRune
		if little && !big {
			return utf32LE
		} else if big && !little {
			return utf32BE
		}
	}
	return nil
}

// looksUTF16 recognises alphabetic text that has no mark. The high byte of each
// character from Latin to Arabic is below 9, a control that UTF-8 text lacks.
func looksUTF16(head []byte, enc *Encoding) bool {
	if len(head) < 4 || len(head)%2 != 0 || bytes.IndexByte(head, 0) < 0 || hasControls(head, enc) {
		return false
	}
	alphabetic, ascii := 0, false
	for i := 0; i < len(head); i += 2 {
		c := unit(head[i:], enc)
		if c < 0x900 {
			alphabetic++
		}
		ascii = ascii || c < utf8.RuneSelf
	}
	return ascii && alphabetic*4 >= len(head)/2*3
}

func hasControls(head []byte, enc *Encoding) bool {
	for ; len(head) >= 2; head = head[2:] {
		if c := unit(head, enc); c < '\t' || c > '\r' && c < ' ' {
			return true
		}
	}
	return false
}

func unit(text []byte, enc *Encoding) uint16 {
	if enc == utf16BE {
		return binary.BigEndian.Uint16(text)
	}
	return binary.LittleEndian.Uint16(text)
}

// plainLines returns the length of the whole lines in head, unless they may be
// the start of UTF-16.
func plainLines(head []byte) int {
	lines := head[:bytes.LastIndexAny(head, "\r\n")+1]
	padded := append(bytes.Clone(head), make([]byte, len(head)%2)...)
	if looksUTF16(padded, utf16LE) || looksUTF16(padded[:len(head)&^1], utf16BE) || bytes.HasPrefix(head, []byte("\n\x00")) {
		return 0
	}
	return len(lines)
}
