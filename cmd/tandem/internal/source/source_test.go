package source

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
	r := NewReader()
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
			if enc, err = Lookup(c.encoding); err != nil {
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
		if _, err := Lookup(name); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
