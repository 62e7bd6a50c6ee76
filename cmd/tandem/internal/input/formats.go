package input

import (
	"bufio"
	"bytes"
	"io"
	"strconv"
	"strings"
)

// format is a kind of file that is not text.
type format struct {
	name   string
	magic  []string // the ways that it starts; '?' stands for any byte
	unpack func(*bufio.Reader) (io.Reader, error)
	advice string // for one that cannot be unpacked
}

const (
	extract = "extract its files first"
	expand  = "unpack it first"
	export  = "save it as CSV first"
)

var formats = []format{
	{name: "gzip", magic: []string{"\x1f\x8b\x08"}, unpack: unpackGzip},
	{name: "zstd", magic: zstdMagic(), unpack: unpackZstd},
	{name: "xz", magic: []string{"\xfd7zXZ\x00"}, unpack: unpackXZ},
	{name: "bzip2", magic: []string{"BZh?1AY&SY", "BZh?\x17rE8P\x90"}, unpack: unpackBzip2},

	{name: "a zip archive", magic: []string{"PK\x03\x04", "PK\x05\x06", "PK\x07\x08"}, advice: extract + ", or save a spreadsheet as CSV"},
	{name: "a 7z archive", magic: []string{"7z\xbc\xaf\x27\x1c"}, advice: extract},
	{name: "a rar archive", magic: []string{"Rar!\x1a\x07"}, advice: extract},
	{name: "an ar archive", magic: []string{"!<arch>\n"}, advice: extract},
	{name: "a cab archive", magic: []string{"MSCF\x00\x00\x00\x00"}, advice: extract},
	{name: "a cpio archive", magic: []string{"\xc7\x71????\xed\x41", "\xc7\x71????\xa4\x81"}, advice: extract},
	{name: "lz4 data", magic: []string{"\x04\x22\x4d\x18", "\x02\x21\x4c\x18"}, advice: expand},
	{name: "lzip data", magic: []string{"LZIP\x01"}, advice: expand},
	{name: "lzma data", magic: []string{"\x5d\x00\x00??\xff\xff\xff\xff\xff\xff\xff\xff", "\x5d\x00\x00??????\x00\x00\x00\x00\x00"}, advice: expand},
	{name: "lzop data", magic: []string{"\x89LZO\x00"}, advice: expand},
	{name: "compress (.Z) data", magic: []string{"\x1f\x9d"}, advice: expand},
	{name: "zlib data", magic: []string{"\x78\x9c"}, advice: expand},
	{name: "Snappy data", magic: []string{"\xff\x06\x00\x00sNaPpY", "\xff\x06\x00\x00S2sTwO"}, advice: expand},
	{name: "a Parquet file", magic: []string{"PAR1\x15"}, advice: export},
	{name: "an old Office file", magic: []string{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"}, advice: export},
}

// These are known by a whole header, and not by their first bytes.
var (
	tarFormat  = format{name: "a tar archive", advice: extract}
	cpioFormat = format{name: "a cpio archive", advice: extract}
)

// zstdMagic has the start of a frame, and of the sixteen kinds that may be skipped.
func zstdMagic() []string {
	magic := []string{"\x28\xb5\x2f\xfd"}
	for kind := range byte(16) {
		magic = append(magic, string([]byte{0x50 + kind, 0x2a, 0x4d, 0x18}))
	}
	return magic
}

const tarBlock = 512

// formatOf returns the format of a stream, or nil for text. It waits for no more
// bytes than it needs, so that a slow pipe gets its first answer.
func formatOf(r *bufio.Reader) *format {
	for seen := 0; ; {
		head, ended := peekBeyond(r, seen, tarBlock)
		f, open := match(head)
		// No archive's header has a line end before the name of its first file is over.
		if f != nil || ended || !open && bytes.ContainsAny(head, "\r\n") && !cutTarName(head) {
			return f
		}
		seen = len(head)
	}
}

// cutTarName reports whether a line end comes after the padding of a name.
func cutTarName(head []byte) bool {
	return bytes.Contains(head[:bytes.IndexAny(head, "\r\n")], make([]byte, 8))
}

// peekBeyond waits for more than seen bytes, and returns those that have come, up
// to limit. An error counts as the end, and comes back on a later read.
func peekBeyond(r *bufio.Reader, seen, limit int) (head []byte, ended bool) {
	_, err := r.Peek(min(seen+1, limit))
	head, _ = r.Peek(min(r.Buffered(), limit))
	return head, err != nil || len(head) == limit
}

// match returns the format that head has, or else whether more bytes could complete a magic.
func match(head []byte) (_ *format, open bool) {
	if isTar(head) {
		return &tarFormat, false // first, since it starts with a name that may be anything
	} else if isCpio(head) {
		return &cpioFormat, false
	}
	for i := range formats {
		for _, magic := range formats[i].magic {
			n := 0
			for n < min(len(head), len(magic)) && (head[n] == magic[n] || magic[n] == '?') {
				n++
			}
			if n == len(magic) {
				return &formats[i], false
			}
			open = open || n == len(head)
		}
	}
	return nil, open
}

// isTar checks the header's sum, which every dialect of tar has.
func isTar(head []byte) bool {
	const sumAt, sumEnd = 148, 156
	if len(head) < tarBlock || bytes.IndexByte(head, 0) < 0 {
		return false
	}
	want, err := strconv.ParseUint(strings.Trim(string(head[sumAt:sumEnd]), " \x00"), 8, 32)
	var sum uint64
	for i, c := range head[:tarBlock] {
		if sumAt <= i && i < sumEnd {
			c = ' '
		}
		sum += uint64(c)
	}
	return err == nil && sum == want
}

// isCpio knows the portable dialects: digits, and then a name that ends in NUL.
func isCpio(head []byte) bool {
	const shortest = 76
	name := bytes.IndexByte(head, 0)
	return name > shortest && bytes.HasPrefix(head, []byte("07070")) && len(bytes.TrimLeft(head[:shortest], "0123456789abcdefABCDEF")) == 0
}
