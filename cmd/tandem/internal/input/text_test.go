package input

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func zipped(s string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, _ = z.Write([]byte(s))
	_ = z.Close()
	return b.String()
}

func TestReading(t *testing.T) {
	long := zipped(strings.Repeat("text\n", 100))
	r := newText()
	for _, c := range []struct{ name, stored, encoding, want, failure string }{
		{name: "empty"},
		{name: "mark alone", stored: "\xef\xbb\xbf"},
		{name: "only the first mark goes", stored: "\ufeffa\ufeff", want: "a\ufeff"},
		{name: "invalid UTF-8", stored: "caf\xe9\n", want: "caf\xe9\n"},
		{name: "invalid UTF-8, named", stored: "caf\xe9\n", encoding: "unicode-1-1-utf-8", want: "caf\xe9\n"},
		{name: "NUL in UTF-8", stored: "a\x00b\ncd\x00\n", want: "a\x00b\ncd\x00\n"},
		{name: "binary", stored: "\x01\x00\x02\x00", want: "\x01\x00\x02\x00"},
		{name: "half of gzip's magic", stored: "\x1f\x8b\n", want: "\x1f\x8b\n"},
		{name: "UTF-16LE", stored: "\xff\xfea\x00\x3d\xd8\x00\xde", want: "a😀"},
		{name: "UTF-16BE", stored: "\xfe\xff\x00a\x00\n", want: "a\n"},
		{name: "UTF-16LE, no mark", stored: "a\x00\n\x00\x4f\x04", want: "a\nя"},
		{name: "UTF-16BE, no mark", stored: "\x04\x4f\x00\n", want: "я\n"},
		{name: "UTF-16 that holds U+FFFD", stored: "\xff\xfe\xfd\xff", want: "\ufffd"},
		{name: "UTF-16LE, cut after an LF", stored: "\x34\x04\x30\x04\n\x00\x34\x04\n\x00", want: "да\nд\n"},
		{name: "UTF-16LE, an empty line first", stored: "\n\x00a\x00\n\x00", want: "\na\n"},
		{name: "UTF-16 of either order", stored: "\xe5\x65\n\x00", encoding: "utf-16", want: "日\n"},
		{name: "UTF-16 of the other", stored: "\x65\xe5\x00\n", encoding: "UTF_16", want: "日\n"},
		{name: "UTF-16 of no clear order", stored: "\x65\xe5", encoding: "utf-16", failure: "utf-16le"},
		{name: "UTF-32 of either order", stored: "a\x00\x00\x00", encoding: "utf-32", want: "a"},
		{name: "gzip and then zeros", stored: zipped("a") + "\x00", want: "a"},
		{name: "UTF-32LE", stored: "\xff\xfe\x00\x00a\x00\x00\x00", want: "a"},
		{name: "UTF-32BE", stored: "\x00\x00\xfe\xff\x00\x00\x00a", want: "a"},
		{name: "code page", stored: "\x80\xe9", encoding: "CP1252", want: "€é"},
		{name: "latin-1", stored: "\xe9", encoding: "latin-1", want: "é"},
		{name: "DOS", stored: "\x82", encoding: "cp437", want: "é"},
		{name: "Mac", stored: "\x8e", encoding: "mac-roman", want: "é"},
		{name: "two bytes a character", stored: "\x93\xfa", encoding: "cp932", want: "日"},
		{name: "a mark overrules the name", stored: "\ufeffé", encoding: "latin1", want: "é"},
		{name: "gzip of UTF-16", stored: zipped("\xff\xfea\x00"), want: "a"},
		{name: "gzip in members", stored: zipped("a") + zipped("b"), want: "ab"},
		{name: "lone surrogate", stored: "\xff\xfea\x00\x3d\xd8b\x00", want: "a", failure: "not valid UTF-16LE"},
		{name: "half a unit", stored: "\xff\xfea\x00b", want: "a", failure: "not valid UTF-16LE"},
		{name: "outside the code page", stored: "a\x93", encoding: "shift_jis", want: "a", failure: "not valid shift_jis"},
		{name: "gzip cut in its header", stored: long[:5], failure: "cut short"},
		{name: "gzip cut in its trailer", stored: long[:len(long)-2], want: strings.Repeat("text\n", 100), failure: "cut short"},
		{name: "gzip and then rubbish", stored: zipped("a") + "ten more bytes", want: "a", failure: "damaged"},
	} {
		var enc *Encoding
		var err error
		if c.encoding != "" {
			if enc, err = LookupEncoding(c.encoding); err != nil {
				t.Fatal(c.encoding, err)
			}
		}
		for _, file := range []io.Reader{strings.NewReader(c.stored), iotest.OneByteReader(strings.NewReader(c.stored))} {
			var got []byte
			if err = r.Reset(file, enc); err == nil {
				got, err = io.ReadAll(r)
			}
			if string(got) != c.want || (err != nil) != (c.failure != "") || !strings.Contains(fmt.Sprint(err), c.failure) {
				t.Errorf("%s, from %T: got %q, %v", c.name, file, got, err)
			}
		}
	}
}

func TestUnusableEncodingsAreRefused(t *testing.T) {
	for _, name := range []string{"klingon", "utf-7", "iso-2022-kr", "-"} {
		if _, err := LookupEncoding(name); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}

func TestSpellingsOfEncodings(t *testing.T) {
	for want, spellings := range map[string]string{
		"euc-kr": "euc_kr EUCKR cp949 uhc", "utf-8": "utf-8-sig UTF8 utf_8", "utf-16le": "utf_16_le UTF16LE", "euc-jp": "euc_jp eucJP",
		"iso-8859-15": "iso8859_15 ISO885915 latin-9 latin9 8859-15", "windows-1251": "cp1251 windows_1251 1251", "koi8-r": "koi8_r KOI8R",
		"iso-2022-jp": "iso2022_jp", "ibm850": "cp850 850", "shift_jis": "SJIS shiftjis", "x-mac-cyrillic": "mac_cyrillic",
	} {
		known, err := LookupEncoding(want)
		for _, name := range strings.Fields(spellings) {
			if got, gotErr := LookupEncoding(name); err != nil || gotErr != nil || fmt.Sprint(got.codec) != fmt.Sprint(known.codec) {
				t.Errorf("%s is not %s: %v, %v", name, want, err, gotErr)
			}
		}
	}
}

func TestALateSurpriseIsAnErrorAndNotOtherText(t *testing.T) {
	const stored = "\x0d\x54\n\x00a\x00b\x00c\x00\n\x00" // its first byte is a CR
	r := newText()
	if err := r.Reset(iotest.OneByteReader(strings.NewReader(stored)), nil); err != nil {
		t.Fatal(err)
	}
	if got, err := io.ReadAll(r); err == nil || !strings.Contains(err.Error(), "UTF-16LE") {
		t.Errorf("got %q, %v", got, err)
	}
}
