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

func TestJoinedFilesReadAsSeparateOnes(t *testing.T) {
	sh := newShell(t)
	sh.equal(sh.ok("\ufeffa\n\ufeffa\nb\ufeff\n\ufeff", "encode", "--dict", "d"), "0\n0\n1\n")
	sh.equal(sh.ok("\xff\xfea\x00\n\x00\xff\xfea\x00\n\x00", "encode", "--dict", "d", "--words"), "0\n0\n")
	sh.equal(sh.ok("\ufeff0\n\ufeff1\n", "decode", "--dict", "d"), "a\nb\ufeff\n")
}

func TestAStrayCRWarnsOnceAndCanBeText(t *testing.T) {
	sh := newShell(t)
	const text = "c\r\na\rb\nc\rc\n"
	r := sh.run(text, "encode", "--dict", "d")
	sh.says(r, 0, "warning", "standard input:2", "--lf-only")
	sh.equal(r.out, "0\n1\n2\n0\n0\n")
	sh.equal(sh.ok(text, "encode", "--dict", "d", "--lf-only"), "0\n3\n4\n")
	sh.equal(sh.ok("3\n", "decode", "--dict", "d", "--lf-only"), "a\rb\n")
}

func TestAFirstLineIsAnsweredAsItComes(t *testing.T) {
	sh := newShell(t)
	for _, start := range []string{"a\nb", "\n", "a\x00\n\x00b", "\x00a\x00\n", "\xff\xfea\x00\n\x00b", zipped("a\nb"), "a\x01b\n"} {
		j := sh.start("encode", "--dict", "d")
		sh.equal(j.ask(start), "0\n")
		sh.must(j.cmd.Process.Kill())
		j.wait()
	}
}
