package main

import (
	"archive/tar"
	"archive/zip"
	"errors"
	"os"
	"strings"
	"testing"
	"testing/fstest"
)

// cities is what the files in testdata hold, as xz, zstd and bzip2 wrote them.
const cities = "id,city\n1,\"Rome, IT\"\n2,Oslo\n"

func (sh *shell) fixture(name string) string {
	data, err := os.ReadFile("testdata/" + name)
	sh.must(err)
	return string(data)
}

func (sh *shell) packed() map[string]string {
	return map[string]string{"gzip": zipped(cities), "zstd": sh.fixture("cities.zst"), "xz": sh.fixture("cities.xz"), "bzip2": sh.fixture("cities.bz2")}
}

func TestCompressedInputIsFoundByItsContent(t *testing.T) {
	sh := newShell(t)
	sh.ok(cities, "encode", "--dict", "d")
	for name, data := range sh.packed() {
		sh.equal(sh.ok(zipped(data+data+rep("\x00", 512)), "encode", "--dict", "d"), "0\n1\n2\n0\n1\n2\n")
		sh.says(sh.run(data[:len(data)-3], "encode", "--dict", "d"), 1, name, "cut short")
		sh.says(sh.run(data+rep("\x00", 8)+"a line of rubbish", "encode", "--dict", "d"), 1, name, "damaged")

		j := sh.start("encode", "--dict", "d")
		for range 2 {
			sh.equal(j.ask(data)+j.line(j.out)+j.line(j.out), "0\n1\n2\n")
		}
		sh.equal(j.end().err, "")
	}
	sh.equal(sh.ok("\x50\x2a\x4d\x18\x01\x00\x00\x00x"+sh.fixture("cities.zst"), "encode", "--dict", "d"), "0\n1\n2\n")
	for _, name := range []string{"greedy.xz", "greedy.zst"} {
		sh.says(sh.run(sh.fixture(name), "encode", "--dict", "d"), 1, "256 MiB")
	}
	sh.says(sh.run(zipped(zipped(zipped(zipped(zipped(cities))))), "encode", "--dict", "d"), 1, "4 times")
	sh.equal(sh.ok("", "list", "--dict", "d"), "0\tid,city\n1\t1,\"Rome, IT\"\n2\t2,Oslo\n")
}

func TestAnArchiveIsRefusedHoweverItIsWrapped(t *testing.T) {
	sh, files := newShell(t), fstest.MapFS{"in": {Data: []byte("a\n")}}
	var tarred, bundled strings.Builder
	tw, zw := tar.NewWriter(&tarred), zip.NewWriter(&bundled)
	sh.must(errors.Join(tw.AddFS(files), tw.Close(), zw.AddFS(files), zw.Close()))
	for name, data := range map[string]string{
		"tar": tarred.String(), "zip": bundled.String(), "7z": "7z\xbc\xaf\x27\x1c\n", "lz4": "\x04\x22\x4d\x18\n", "an ar": "!<arch>\nin/\n",
		"cpio": "070701" + rep("0", 104) + "in\x00a\n",
	} {
		for _, wrapped := range []string{data, zipped(data), zipped(zipped(data))} {
			sh.save("dir/packed", wrapped)
			for _, call := range []string{"encode --dict d", "encode --dict d dir", "build --dict d --csv --columns a", "stats dir/packed"} {
				sh.says(sh.run(wrapped, strings.Fields(call)...), 1, name, "not text")
			}
		}
	}
	sh.holds("dir")
	sh.save("dir/text", "a\n")
	sh.save("dir/cut", zipped("b\n")[:20])
	r := sh.run("", "stats", "dir", "--json")
	sh.says(r, 0, "warning", "2 of the files", "dir/cut")
	if !strings.Contains(r.out, `{"token":"a","count":1}`) {
		t.Errorf("got %s", r.out)
	}
	sh.equal(sh.ok(sh.ok(tarred.String(), "encode", "--dict", "d", "--raw"), "decode", "--dict", "d", "--raw"), tarred.String())
}
