package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/redistest"
)

func TestASecondRunKeepsEveryID(t *testing.T) {
	eachKind(t, func(sh *shell, dict string) {
		sh.equal(sh.ok("", "encode", "--dict", dict), "")
		sh.equal(sh.ok("", "list", "--dict", dict), "")
		sh.equal(sh.ok("\nhello\nworld\nhello", "encode", "--dict", dict), "0\n1\n2\n1\n")
		sh.equal(sh.ok(" new\tworld \v\f\n \nhello\n", "encode", "--words", "--dict", dict), "3 2\n\n1\n")
		sh.equal(sh.ok("", "list", "--dict", dict), "0\t\n1\thello\n2\tworld\n3\tnew\n")
		sh.equal(sh.ok("\ufeff3  2\r\n\r\n0\r\n0 1", "decode", "--dict", dict), "new world\n\n\n hello\n")
	})
}

func TestLargeTextComesBack(t *testing.T) {
	text := prose(t, 100_000)
	eachKind(t, func(sh *shell, dict string) {
		sh.detectRaces()
		ids := sh.ok(text, "encode", "--words", "--dict", dict)
		sh.equal(ids, naiveIDs(text, true))
		sh.equal(sh.ok(ids, "decode", "--dict", dict), text)
	})
}

func TestOutputAndDictionaryAreTheSameForAnyJobs(t *testing.T) {
	sh, text := newShell(t), prose(t, 200_000)
	sh.save("in", text)
	for _, words := range []bool{false, true} {
		want := naiveIDs(text, words)
		for _, jobs := range []string{"1", "2", "9"} {
			dict := fmt.Sprint(words, jobs)
			sh.equal(sh.ok("", "encode", "in", "--dict", dict, "--jobs", jobs, fmt.Sprint("--words=", words)), want)
			sh.equal(sh.load(dict), sh.load(fmt.Sprint(words, "1")))
		}
	}
}

func TestRawIsByteForByte(t *testing.T) {
	eachKind(t, func(sh *shell, dict string) {
		for _, text := range []string{
			"", "\n", "no end", "\ufeffa\r\nb\rc\n\n\xff\x00", "\xff\xfea\x00\n\x00", zipped("a\nb\n"),
			strings.Repeat("x", 600_000) + "\n",
		} {
			ids := sh.ok(text, "encode", "--raw", "--dict", dict)
			sh.equal(sh.ok(ids, "decode", "--raw", "--dict", dict), text)
		}
	})
}

func TestEachLineIsAnsweredAsItComes(t *testing.T) {
	eachKind(t, func(sh *shell, dict string) {
		encoder := sh.start("encode", "--dict", dict)
		sh.equal(encoder.ask("a\n")+encoder.ask("b\r")+encoder.ask("\na\n"), "0\n1\n0\n")
		sh.equal(fmt.Sprint(encoder.end()), fmt.Sprint(result{}))
		decoder := sh.start("decode", "--dict", dict)
		sh.equal(decoder.ask("1\n")+decoder.ask("0\n"), "b\na\n")
	})
}

func TestTheLibrarysFileIsTheCommands(t *testing.T) {
	sh := newShell(t)
	var index intern.DupIndexer
	for _, s := range []string{"a b", "tab\t", `"q`, `in"side`, "lf\n", "cr\r", "\x7f", "é\xe9"} {
		index.Insert(s)
	}
	sh.must(index.Freeze().WriteFile(sh.path("d")))
	sh.equal(sh.ok("", "list", "--dict", "d"),
		"0\ta b\n1\t\"tab\\t\"\n2\t\"\\\"q\"\n3\tin\"side\n4\t\"lf\\n\"\n5\t\"cr\\r\"\n6\t\"\\x7f\"\n7\té\xe9\n")

	sh.says(sh.run("0\n4\n", "decode", "--dict", "d"), 1, "standard input:2", "id 4", "line end")
	sh.says(sh.run("4\n", "decode", "--raw", "--dict", "d"), 1, "id 4", "line end")
	sh.says(sh.run("5\n", "decode", "--dict", "d"), 1, "id 5", "line end", "--raw")

	sh.equal(sh.ok("new\n", "encode", "--dict", "d"), "8\n")
	frozen, err := intern.ReadFile(sh.path("d"))
	sh.must(err)
	if id, _ := frozen.Lookup("new"); id != 8 {
		t.Errorf("the library reads id %d", id)
	}
}

func TestNamesKeepDictionariesApart(t *testing.T) {
	sh := newShell(t)
	sh.env = append(sh.env, "TANDEM_DICT=bolt:db")
	sh.equal(sh.ok("a\n", "encode")+sh.ok("b\n", "encode", "--name", "other"), "0\n0\n")
	sh.equal(sh.ok("", "list", "--name", "default")+sh.ok("", "list", "--name", "other"), "0\ta\n0\tb\n")
	sh.says(sh.run("", "list", "--name", "third"), 1, "third", "not found")
}

func TestPartitionsOnACluster(t *testing.T) {
	if testing.Short() {
		t.Skip("starts six servers")
	}
	sh, url, text := newShell(t), redistest.StartCluster(t).URL(), prose(t, 5000)
	ids := sh.ok(text, "encode", "--words", "--dict", url, "--partitions", "8")
	if ids == naiveIDs(text, true) {
		t.Error("the ids are those of one partition")
	}
	sh.equal(sh.ok(text, "encode", "--words", "--dict", url), ids)
	sh.equal(sh.ok(ids, "decode", "--dict", url), text)
	sh.says(sh.run("", "encode", "--dict", url, "--partitions", "2"), 1, "created with 8")
}
