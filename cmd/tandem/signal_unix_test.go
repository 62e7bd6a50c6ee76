//go:build unix

package main

import (
	"os"
	"os/signal"
	"strings"
	"syscall"
	"testing"
)

func TestASignalLeavesTheOldDictionaryWhole(t *testing.T) {
	eachKind(t, func(sh *shell, dict string) {
		sh.ok("old\n", "encode", "--dict", dict)
		for _, s := range []syscall.Signal{syscall.SIGKILL, syscall.SIGINT, syscall.SIGTERM} {
			if signal.Ignored(s) {
				continue // the child would inherit that
			}
			j := sh.start("encode", "--dict", dict)
			sh.equal(j.ask("new\n"), "1\n")
			sh.must(j.cmd.Process.Signal(s))
			sh.equal(j.wait().err, "")
			sh.equal(j.cmd.ProcessState.String(), "signal: "+s.String())

			want := "0\told\n1\tnew\n" // a store has each id before it is printed
			if dict == "d" {
				want = "0\told\n"
			}
			sh.equal(sh.ok("", "list", "--dict", dict), want)
		}
		if dict == "d" {
			sh.holds("d")
		}
	})
}

func TestAClosedPipeEndsTheRunQuietly(t *testing.T) {
	sh := newShell(t)
	sh.ok("old\n", "encode", "--dict", "d")
	old := sh.load("d")
	for _, call := range []string{"encode --dict d", "decode --dict d", "list --dict d", "stats", "--help"} {
		r, w, err := os.Pipe()
		sh.must(err)
		sh.must(r.Close())
		cmd := sh.command(strings.Fields(call)...)
		cmd.Stdout = w
		if got := sh.finish(cmd, "0\n"); got != (result{code: 141}) {
			t.Errorf("%s: %+v", call, got)
		}
		sh.must(w.Close())
	}
	sh.equal(sh.load("d"), old)
	sh.holds("d")
}

func TestADictionaryThatCannotBeWrittenStaysAsItWas(t *testing.T) {
	for _, dict := range []string{"d", "bolt:d"} {
		sh := newShell(t)
		sh.ok("old\n", "encode", "--dict", dict)
		cmd := sh.command("encode", "--dict", dict)
		cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", `ulimit -f 256 && exec "$@"`, "sh"}, cmd.Args...)
		sh.says(sh.finish(cmd, strings.Repeat("x", 1<<20)), 1, " d: ", "too large")
		sh.equal(sh.ok("", "list", "--dict", dict), "0\told\n")
		sh.holds("d")
	}
}

func TestALinkToADictionarySharesItsLockAndStaysALink(t *testing.T) {
	sh := newShell(t)
	sh.must(os.Mkdir(sh.path("dir"), 0o777))
	sh.must(os.Symlink("../d", sh.path("dir/link")))
	first := sh.start("encode", "--dict", "dir/link")
	sh.equal(first.ask("a\n"), "0\n")
	second := sh.start("encode", "--dict", "d")
	second.line(second.err)
	second.send("b\n")
	sh.equal(first.end().err+second.end().out, "1\n")
	sh.equal(sh.ok("", "list", "--dict", "dir/link"), "0\ta\n1\tb\n")
}

func TestSavingKeepsTheFilesPermissions(t *testing.T) {
	sh := newShell(t)
	sh.ok("a\n", "encode", "--dict", "d")
	sh.must(os.Chmod(sh.path("d"), 0o640))
	sh.ok("b\n", "encode", "--dict", "d")
	info, err := os.Stat(sh.path("d"))
	sh.must(err)
	sh.equal(info.Mode().String(), "-rw-r-----")
}
