//go:build unix

package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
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
			r := j.wait()
			if dict == "d" && s != syscall.SIGKILL {
				sh.says(r, -1, "void")
			} else {
				sh.equal(r.err, "")
			}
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

func TestAStoppedRunSaysSoOnlyIfItVoidsIDs(t *testing.T) {
	sh := newShell(t)
	sh.ok("old\n", "encode", "--dict", "d")
	for _, s := range []syscall.Signal{syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGTERM, syscall.SIGPIPE} {
		for _, line := range []string{"old\n", "new\n"} {
			if signal.Ignored(s) && s != syscall.SIGPIPE {
				continue
			}
			j := sh.start("encode", "--dict", "d")
			j.ask(line)
			if s == syscall.SIGPIPE {
				sh.must(j.outPipe.Close())
				j.send(line)
			} else {
				sh.must(j.cmd.Process.Signal(s))
			}
			r := j.wait()
			if said := strings.Contains(r.err, "void"); said != (line == "new\n") || strings.Count(r.err, "\n") != strings.Count(r.err, "void") || r.code >= 0 && r.code != 128+int(s) {
				t.Errorf("%v after %q: %+v", s, line, r)
			}
		}
	}
	sh.equal(sh.ok("", "list", "--dict", "d"), "0\told\n")
}

func TestAWaiterGivesUpOnARunThatIsStuck(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for seconds")
	}
	t.Parallel()
	sh := newShell(t)
	sh.save("in", rep("a\n", 1<<20))
	first := sh.start("encode", "--dict", "d", "in")
	first.line(first.out) // and no more, as paste would
	r := sh.run("b\n", "encode", "--dict", "d")
	if r.code != 1 || !strings.Contains(r.err, "stuck on a pipe") {
		t.Errorf("got %+v", r)
	}
	sh.equal(first.end().err, "")
	sh.equal(sh.ok("", "list", "--dict", "d"), "0\ta\n")
}

// asNobody makes the runs those of a user with no special rights.
func (sh *shell) asNobody() {
	if os.Getuid() != 0 {
		return
	}
	for _, dir := range []string{binDir, filepath.Dir(sh.dir)} {
		sh.must(os.Chmod(dir, 0o755))
	}
	sh.must(os.Chmod(sh.dir, 0o777))
	sh.attributes = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	if err := sh.command("--version").Run(); err != nil {
		sh.Skip("no other user can run the command here: ", err)
	}
}

const nobody = 65534

func TestAReadOnlyFileIsNeverReplaced(t *testing.T) {
	sh := newShell(t)
	sh.asNobody()
	sh.ok("a\n", "encode", "--dict", "d")
	sh.must(os.Chmod(sh.path("d"), 0o444))
	r := sh.run("b\n", "encode", "--dict", "d")
	sh.says(r, 1, "permission denied", "--lookup")
	sh.says(sh.run("", "drop", "--dict", "d", "--yes"), 1, "permission denied")
	sh.equal(r.out+sh.ok("a\n", "encode", "--dict", "d")+sh.ok("", "list", "--dict", "d"), "0\n0\ta\n")
}

func TestARewriteKeepsTheOwnerOrIsRefused(t *testing.T) {
	if os.Getuid() != 0 {
		t.Skip("only root can give a file away")
	}
	sh := newShell(t)
	owner := func() string {
		info, err := os.Stat(sh.path("d"))
		sh.must(err)
		return fmt.Sprint(info.Sys().(*syscall.Stat_t).Uid, info.Sys().(*syscall.Stat_t).Gid, info.Mode())
	}
	sh.ok("a\n", "encode", "--dict", "d")
	if err := errors.Join(os.Chown(sh.path("d"), 1234, nobody), os.Chmod(sh.path("d"), 0o660)); err != nil {
		t.Skip(err)
	}
	sh.ok("b\n", "encode", "--dict", "d")
	sh.equal(owner(), "1234 65534 -rw-rw----")

	sh.asNobody()
	sh.says(sh.run("c\n", "encode", "--dict", "d"), 1, "user 1234", "void")
	sh.equal(owner(), "1234 65534 -rw-rw----")
	sh.must(errors.Join(os.Chown(sh.dir, 0, nobody), os.Chmod(sh.dir, 0o777|os.ModeSetgid)))
	sh.equal(sh.ok("c\n", "encode", "--dict", "d"), "2\n")
	sh.holds("d")
}
