package main

import (
	"bytes"
	"compress/gzip"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func zipped(s string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, _ = z.Write([]byte(s))
	_ = z.Close()
	return b.String()
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	sh := newShell(t)
	clean := strings.Repeat("café au lait\n\n5 € café\n", 5000)
	windows := strings.ReplaceAll(clean, "\n", "\r\n")
	in := func(e encoding.Encoding) string {
		s, err := e.NewEncoder().String(windows)
		sh.must(err)
		return s
	}
	for name, content := range map[string]string{
		"bom": "\ufeff" + clean, "crlf": windows, "cr": strings.ReplaceAll(clean, "\n", "\r"),
		"no-last-lf": strings.TrimSuffix(clean, "\n"), "gzip": zipped(clean),
		"utf16le":      in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"utf16be-gzip": zipped(in(unicode.UTF16(unicode.BigEndian, unicode.UseBOM))),
		"utf16-bare":   in(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"windows-1252": in(charmap.Windows1252),
	} {
		t.Run(name, func(t *testing.T) {
			sh := newShell(t)
			sh.save("in", content)
			args := []string{"encode", "--dict", "d", "in", "-"}
			if name == "windows-1252" {
				args = append(args, "--encoding", name)
			}
			sh.equal(sh.ok(content, args...), naiveIDs(clean+clean, false))
			sh.equal(sh.ok("", "list", "--dict", "d"), "0\tcafé au lait\n1\t\n2\t5 € café\n")
		})
	}
}

func TestInvalidUTF8PassesWithOneWarning(t *testing.T) {
	sh := newShell(t)
	sh.save("a", "fine\ncaf\xe9\n")
	sh.save("b", "caf\xe8\n")
	r := sh.run("", "encode", "--dict", "d", "a", "b")
	sh.says(r, 0, "warning", "a:2", "--encoding")
	sh.equal(sh.ok(r.out, "decode", "--dict", "d"), "fine\ncaf\xe9\ncaf\xe8\n")
}

func TestPathsAreReadInOrder(t *testing.T) {
	sh := newShell(t)
	for name, content := range map[string]string{"dir/b": "3", "dir/a/x": "2\r", "dir/a/y": "", "dir/c": "\n4", "--words": "5 5"} {
		sh.save(name, content)
	}
	ids := sh.ok("1", "encode", "-", "dir", "--dict=d", "--", "--words")
	sh.equal(sh.ok(ids, "decode", "--dict", "d"), "1\n2\n3\n\n4\n5 5\n")
}

func TestARunNeverReadsItsOwnFiles(t *testing.T) {
	eachKind(t, func(sh *shell, dict string) {
		sh.save("a", "x\ny\n")
		for range 2 {
			out, err := os.Create(sh.path("out"))
			sh.must(err)
			cmd := sh.command("encode", "--dict", dict, ".")
			cmd.Stdout = out
			r := sh.finish(cmd, "")
			sh.must(out.Close())
			sh.equal(r.err+sh.load("out"), "0\n1\n")
		}
	})
	sh := newShell(t)
	sh.ok("a\n", "encode", "--dict", "d")
	sh.says(sh.run("", "encode", "--dict", "d", "d"), 1, "d: an input cannot also be")
}
