package main

import (
	"os"
	"strings"
	"testing"
)

func TestBuildRanksTokensAndLookupLeavesThemAlone(t *testing.T) {
	eachKind(t, func(sh *shell, dict string) {
		sh.says(sh.run("a\n", "encode", "--dict", dict, "--must-exist"), 1, "dictionary")
		sh.says(sh.run("a\n", "encode", "--dict", dict, "--lookup"), 1, "no")
		sh.holds("")
		build := []string{"build", "--dict", dict, "--words", "--min-count", "2", "--max-size", "5", "--reserve", "<unk>", "--reserve", "a,b", "--missing", "NA"}
		sh.equal(sh.ok("rare y y x x z z top top top a,b a,b a,b a,b NA NA NA\n", build...), "")
		const want = "0\t<unk>\n1\ta,b\n2\ttop\n3\tx\n4\ty\n"
		sh.says(sh.run("other\n", build...), 1, "already exists")

		sh.equal(sh.ok("top new\nx\n", "encode", "--dict", dict, "--words", "--lookup", "--unknown", "-1"), "2 -1\n3\n")
		sh.equal(sh.ok("c\nnew\nx\n", "encode", "--dict", dict, "--csv", "--columns", "c", "--lookup", "--unknown", "?,?"), "c\n\"?,?\"\n3\n")
		r := sh.run("top\nx new\ny\n", "encode", "--dict", dict, "--words", "--lookup")
		sh.says(r, 1, "standard input:2: ", "new", "--unknown")
		sh.equal(r.out, "2\n")
		r = sh.run("a,b\nx,y\ntop,new\n", "encode", "--dict", dict, "--csv", "--columns", "a,b", "--lookup")
		sh.says(r, 1, "standard input:3: ", "new")
		sh.equal(r.out, "a,b\n3,4\n")
		sh.equal(sh.ok("", "list", "--dict", dict), want)
		sh.equal(sh.ok("new\nx\n", "encode", "--dict", dict, "--must-exist"), "5\n3\n")
	})
}

func TestBuildWarnsOfAnEmptyVocabulary(t *testing.T) {
	sh := newShell(t)
	sh.says(sh.run("a\n", "build", "--dict", "d", "--min-count", "2"), 0, "warning", "2 times")
}

func TestLookupTakesNoLock(t *testing.T) {
	sh := newShell(t)
	sh.ok("a\n", "encode", "--dict", "d")
	sh.equal(sh.start("encode", "--dict", "d").ask("b\n"), "1\n")
	sh.equal(sh.ok("a\nb\n", "encode", "--dict", "d", "--lookup", "--unknown", ""), "0\n\n")
}

func TestMissingValuesTakeNoIDAndComeBack(t *testing.T) {
	sh, flags := newShell(t), []string{"--dict", "d", "--missing", "NA", "--missing", "", "--missing", "2"}
	const text = "a\n\nNA\n2\nb\n"
	ids := sh.ok(text, append([]string{"encode"}, flags...)...)
	sh.equal(ids, "0\n\nNA\n2\n1\n")
	sh.equal(sh.ok(ids, append([]string{"decode"}, flags...)...), text)
	sh.says(sh.run("c\n", append([]string{"encode"}, flags...)...), 1, ":1: ", "would read as --missing 2")
	sh.equal(sh.ok("", "list", "--dict", "d"), "0\ta\n1\tb\n")
}

func TestAPipeMovesADictionaryWithItsIDs(t *testing.T) {
	source := newShell(t)
	source.ok("b\n\na\x00\xff\r\n", "encode", "--dict", "d", "--raw")
	want, backup := source.ok("", "list", "--dict", "d"), source.ok("", "backup", "--dict", "d")
	eachKind(t, func(sh *shell, dict string) {
		for _, bad := range []string{backup[:len(backup)-1], strings.Replace(backup, "a\x00\xff", "c\x00\xff", 1), source.load("d"), ""} {
			sh.says(sh.run(bad, "restore", "--dict", dict), 1, "backup")
			sh.says(sh.run("", "list", "--dict", dict), 1)
		}
		sh.ok(zipped(backup), "restore", "--dict", dict)
		sh.says(sh.run(backup, "restore", "--dict", dict), 1, "already exists")
		sh.equal(sh.ok("", "list", "--dict", dict, "--name", "default"), want)
		sh.equal(sh.ok("", "backup", "--dict", dict), backup)
		sh.equal(sh.ok("", "names", "--dict", dict), "default\n")

		sh.says(sh.run("y\n", "drop", "--dict", dict), 2, "--yes")
		sh.ok("", "drop", "--dict", dict, "--yes")
		sh.says(sh.run("", "drop", "--dict", dict, "--yes"), 1)
		sh.says(sh.run("", "backup", "--dict", dict), 1)
		sh.equal(sh.ok("new\n", "encode", "--dict", dict), "0\n")
	})
}

func TestSkippedIDsNeedADatabase(t *testing.T) {
	sh := newShell(t)
	sh.ok("a\n", "encode", "--dict", "bolt:db", "--name", "z\n")
	sh.save("saved", sh.ok("", "backup", "--dict", "bolt:db", "--name", "z\n"))
	sh.ok("", "restore", "--dict", "bolt:db", "--skip", "10", "saved")
	sh.equal(sh.ok("a\nb\n", "encode", "--dict", "bolt:db"), "0\n11\n")
	sh.equal(sh.ok("", "names", "--dict", "bolt:db"), "default\n\"z\\n\"\n")
	sh.says(sh.run(sh.ok("", "backup", "--dict", "bolt:db"), "restore", "--dict", "d"), 1, "skipped ids")
	sh.holds("db saved")
}

func TestAFileOfAnotherKindIsNamedAndLeftAlone(t *testing.T) {
	sh := newShell(t)
	sh.ok("a\n", "encode", "--dict", "file")
	sh.ok("a\n", "encode", "--dict", "bolt:db")
	sh.save("saved", sh.ok("", "backup", "--dict", "file"))
	sh.save("notes", "precious\n")
	for dict, want := range map[string]string{"db": "--dict bolt:db", "bolt:file": "--dict file", "saved": "tandem restore", "notes": "not a tandem"} {
		for _, call := range []string{"encode", "encode --lookup", "decode", "build", "list", "names", "backup", "restore", "drop --yes"} {
			r := sh.run("0\n", append(strings.Fields(call), "--dict", dict)...)
			sh.says(r, 1, want)
			if strings.Contains(r.err, "damaged") {
				t.Errorf("%s: %s", call, r.err)
			}
		}
	}
	sh.holds("db file notes saved")
}

func TestNoCommandWritesIntoItsDictionary(t *testing.T) {
	for _, dict := range []string{"d", "bolt:d"} {
		sh := newShell(t)
		sh.ok("0\n", "encode", "--dict", dict)
		old := sh.load("d")
		out, err := os.OpenFile(sh.path("d"), os.O_WRONLY|os.O_APPEND, 0)
		sh.must(err)
		for _, call := range []string{"encode", "encode --lookup", "decode", "list", "names", "backup"} {
			cmd := sh.command(append(strings.Fields(call), "--dict", dict)...)
			cmd.Stdout = out
			sh.says(sh.finish(cmd, "0\n"), 1, "standard output is the dictionary")
		}
		cmd := sh.command("decode", "--dict", dict, "absent")
		cmd.Stderr = out
		if cmd.Run() == nil {
			t.Error("standard error may be the dictionary")
		}
		sh.must(out.Close())
		sh.equal(sh.load("d"), old)
	}
}
