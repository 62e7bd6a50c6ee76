package main

import (
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/tandem/tandem/internal/testonly/redistest"
)

func TestDecodeStopsAtTheLineAtFault(t *testing.T) {
	eachKind(t, func(sh *shell, dict string) {
		sh.says(sh.run("0\n", "decode", "--dict", dict), 1, "tandem: ")
		sh.says(sh.run("", "list", "--dict", dict), 1, "tandem: ")
		sh.holds("")
		sh.ok("a\n", "encode", "--dict", dict)
		for word, want := range map[string]string{
			"1": "unknown id 1", "4294967296": "unknown id 4294967296", "18446744073709551615": "unknown id",
			"18446744073709551616": "not an id", "-1": "not an id: -1", "\x1b": `not an id: "\x1b"`,
		} {
			sh.save("ids", "0 0\n\n0 "+word+"\n7 x\n")
			r := sh.run("0", "decode", "--dict", dict, "-", "ids")
			sh.says(r, 1, "ids:3: "+want)
			sh.equal(r.out, "a\na a\n\n")
		}
		sh.says(sh.run(strings.Repeat("1", 100_000), "decode", "--dict", dict), 1, "standard input:1", "cannot be an id")
	})
}

func TestAFailedRunLeavesTheFileAsItWas(t *testing.T) {
	sh := newShell(t)
	sh.ok("old\n", "encode", "--dict", "d")
	old, long := sh.load("d"), zipped("one\ntwo\n")
	sh.save("cut", long[:len(long)-1])
	sh.save("long", "four\nfive!\n")
	sh.save("odd", "\xff\xfea\x00\n\x00b")
	for call, want := range map[string][]string{
		"missing":            {"missing: "},
		"two\nlines":         {`two\nlines: `},
		"cut":                {"cut:3: ", "gzip", "cut short"},
		"odd":                {"odd:2: ", "UTF-16"},
		"long --max-token=4": {"long:2: ", "4 B", "--max-token"},
	} {
		sh.says(sh.run("new\n", append([]string{"encode", "--dict", "d", "-"}, strings.Split(call, " ")...)...), 1, want...)
		sh.equal(sh.load("d"), old)
		sh.holds("cut d long odd")
	}
}

func TestTheDefaultLimitIs64MiB(t *testing.T) {
	if testing.Short() {
		t.Skip("needs large buffers")
	}
	sh, token := newShell(t), strings.Repeat("x", 64<<20)
	sh.says(sh.run("a\n"+token+"x", "encode", "--dict", "d"), 1, "standard input:2", "64 MiB")
	sh.equal(fmt.Sprint(sh.stats(token, "--top", "0").BytesAfter), fmt.Sprint(len(token)))
}

func TestADamagedDictionaryIsNamedAndLeftAlone(t *testing.T) {
	sh := newShell(t)
	sh.ok("some\nwords\n", "encode", "--dict", "whole")
	whole := sh.load("whole")
	for _, content := range []string{whole[:len(whole)/2], strings.Replace(whole, "words", "wards", 1), "notes\n", ""} {
		sh.save("broken", content)
		for _, command := range []string{"encode", "decode", "list"} {
			sh.says(sh.run("0\n", command, "--dict", "broken"), 1, "broken")
			if content != "" { // bbolt takes an empty file for a new one
				sh.says(sh.run("0\n", command, "--dict", "bolt:broken"), 1, "broken")
			}
			sh.equal(sh.load("broken"), content)
		}
	}
	sh.says(sh.run("a\n", "encode", "--dict", "."), 1, "not a regular file")
	sh.says(sh.run("a\n", "encode", "--dict", "nowhere/d"), 1, "nowhere/d")
	sh.holds("broken whole")
}

func TestASecondRunSaysSoAndWaits(t *testing.T) {
	for _, dict := range []string{"d", "bolt:d"} {
		sh := newShell(t)
		first := sh.start("encode", "--dict", dict)
		sh.equal(first.ask("a\n"), "0\n")
		second := sh.start("encode", "--dict", dict)
		sh.says(result{err: second.line(second.err)}, 0, "d is in use", "waiting")
		second.send("c\nb\n")
		sh.equal(first.ask("b\n"), "1\n")
		sh.equal(fmt.Sprint(first.end(), second.end()), fmt.Sprint(result{}, result{out: "2\n1\n"}))
		sh.holds("d")
	}
}

func TestRunsAtOnceLoseNothing(t *testing.T) {
	eachKind(t, func(sh *shell, dict string) {
		text := func(i int) string { return fmt.Sprintf("shared\nown%d\npair%d\n", i, i/2) }
		var jobs []*job
		for i := range 6 {
			j := sh.start("encode", "--dict", dict)
			j.send(text(i))
			sh.must(j.in.Close())
			jobs = append(jobs, j)
		}
		var ids, want string
		for i, j := range jobs {
			r := j.wait()
			if r.code != 0 {
				sh.Fatal(r.err)
			}
			ids, want = ids+r.out, want+text(i)
		}
		sh.equal(sh.ok(ids, "decode", "--dict", dict), want)
		sh.equal(fmt.Sprint(strings.Count(sh.ok("", "list", "--dict", dict), "\n")), "10")
	})
}

func TestAServerThatLosesItsDataFailsTheRun(t *testing.T) {
	sh, server := newShell(t), redistest.Start(t)
	j := sh.start("encode", "--dict", server.URL())
	sh.equal(j.ask("a\n"), "0\n")
	server.Do("flushall")
	sh.says(j.end(), 1, "lost")
}

func TestNoMessageHoldsAPassword(t *testing.T) {
	sh, server := newShell(t), redistest.Start(t, "--requirepass", "right-secret")
	sh.equal(sh.ok("a\n", "encode", "--dict", "redis://:right-secret@"+server.Addr), "0\n")
	wrong, closed := "redis://:wrong-secret@"+server.Addr, net.JoinHostPort("127.0.0.1", redistest.FreePort(t))
	for _, c := range []struct {
		code int
		args []string
	}{
		{1, []string{"list", "--dict", wrong}},
		{1, []string{"list", "--dict", "redis://:secret@" + closed}},
		{1, []string{"list", "--dict", "redis://:a secret%@" + server.Addr}},
		{1, []string{"stats", wrong}},
		{2, []string{"list", "-dict=" + wrong}},
		{2, []string{wrong}},
	} {
		r := sh.run("", c.args...)
		sh.says(r, c.code)
		if strings.Contains(r.err, "secret") {
			t.Errorf("%q printed %s", c.args, r.err)
		}
	}
}
