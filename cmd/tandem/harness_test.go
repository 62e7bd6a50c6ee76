package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/tandem/tandem/internal/testonly/redistest"
)

var binDir string

func TestMain(m *testing.M) {
	var err error
	if binDir, err = os.MkdirTemp("", "tandem"); err != nil {
		panic(err)
	}
	goleak.VerifyTestMain(m, goleak.Cleanup(func(code int) {
		_ = os.RemoveAll(binDir)
		os.Exit(code)
	}))
}

var plainBinary, raceBinary = builder(false), builder(true)

func builder(race bool) func() (string, error) {
	return sync.OnceValues(func() (string, error) {
		path := filepath.Join(binDir, strconv.FormatBool(race), "tandem.exe") // Windows needs the suffix
		out, err := exec.Command("go", "build", "-buildvcs=false", "-race="+strconv.FormatBool(race), "-o", path, ".").CombinedOutput()
		if err != nil {
			return "", fmt.Errorf("%w: %s", err, out)
		}
		return path, nil
	})
}

// shell runs tandem in a directory of its own.
type shell struct {
	testing.TB
	binary, dir string
	env         []string
	attributes  *syscall.SysProcAttr
}

func newShell(t testing.TB) *shell {
	t.Helper()
	if runtime.GOARCH == "wasm" {
		t.Skip("no processes here")
	}
	binary, err := plainBinary()
	if err != nil {
		t.Fatal(err)
	}
	return &shell{t, binary, t.TempDir(), append(os.Environ(), "TANDEM_DICT=", "TERM=xterm", "GORACE=atexit_sleep_ms=0"), nil}
}

// detectRaces switches to a binary with the race detector, if the tests have it.
// That is slow to start, so it is for runs that have many chunks in flight.
func (sh *shell) detectRaces() {
	if raceEnabled {
		var err error
		sh.binary, err = raceBinary()
		sh.must(err)
	}
}

// eachKind runs test on a new dictionary of each kind.
func eachKind(t *testing.T, test func(sh *shell, dict string)) {
	t.Run("file", func(t *testing.T) { test(newShell(t), "d") })
	t.Run("bolt", func(t *testing.T) { test(newShell(t), "bolt:d") })
	t.Run("redis", func(t *testing.T) { test(newShell(t), redistest.Start(t).URL()) })
}

func (sh *shell) must(err error) {
	sh.Helper()
	if err != nil {
		sh.Fatal(err)
	}
}

func (sh *shell) path(name string) string { return filepath.Join(sh.dir, name) }

func (sh *shell) save(name, content string) {
	sh.Helper()
	sh.must(os.MkdirAll(filepath.Dir(sh.path(name)), 0o777))
	sh.must(os.WriteFile(sh.path(name), []byte(content), 0o666))
}

func (sh *shell) load(name string) string {
	sh.Helper()
	content, err := os.ReadFile(sh.path(name))
	sh.must(err)
	return string(content)
}

// holds checks the names in the directory, so that nothing is left lying about.
func (sh *shell) holds(want string) {
	sh.Helper()
	entries, err := os.ReadDir(sh.dir)
	sh.must(err)
	var names []string
	for _, e := range entries {
		if runtime.GOOS != "windows" || filepath.Ext(e.Name()) != ".lock" {
			names = append(names, e.Name())
		}
	}
	sh.equal(strings.Join(names, " "), want)
}

func (sh *shell) equal(got, want string) {
	sh.Helper()
	if got != want {
		at := 0
		for at < min(len(got), len(want)) && got[at] == want[at] {
			at++
		}
		at = max(0, at-40)
		sh.Fatalf("from byte %d: got %.200q, want %.200q", at, got[at:], want[at:])
	}
}

func (sh *shell) command(args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(sh.Context(), 2*time.Minute) // turns a hang into a failure
	sh.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, sh.binary, args...)
	cmd.Dir, cmd.Env, cmd.SysProcAttr = sh.dir, sh.env, sh.attributes
	return cmd
}

type result struct {
	out, err string
	code     int
}

// finish runs cmd, and gathers the streams that it has no place for.
func (sh *shell) finish(cmd *exec.Cmd, stdin string) result {
	sh.Helper()
	var out, errs bytes.Buffer
	cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), &errs
	if cmd.Stdout == nil {
		cmd.Stdout = &out
	}
	if err, exit := cmd.Run(), new(exec.ExitError); !errors.As(err, &exit) {
		sh.must(err)
	}
	return result{out.String(), errs.String(), cmd.ProcessState.ExitCode()}
}

func (sh *shell) run(stdin string, args ...string) result {
	sh.Helper()
	return sh.finish(sh.command(args...), stdin)
}

// ok returns the output of a run that must succeed without a word.
func (sh *shell) ok(stdin string, args ...string) string {
	sh.Helper()
	r := sh.run(stdin, args...)
	if r.code != 0 || r.err != "" {
		sh.Fatalf("%q: exit %d: %s", args, r.code, r.err)
	}
	return r.out
}

// says checks the exit status, and that there is one line with all the words in it.
func (sh *shell) says(r result, code int, words ...string) {
	sh.Helper()
	good := r.code == code && strings.HasPrefix(r.err, "tandem: ") && strings.Count(r.err, "\n") == 1
	for _, word := range words {
		good = good && strings.Contains(r.err, word)
	}
	if !good {
		sh.Errorf("got exit %d and %q; want exit %d and one line with %q", r.code, r.err, code, words)
	}
}

// job is a run that waits for more input.
type job struct {
	*shell
	cmd      *exec.Cmd
	in       io.WriteCloser
	outPipe  io.Closer
	out, err *bufio.Reader
}

func (sh *shell) start(args ...string) *job {
	sh.Helper()
	cmd := sh.command(args...)
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	errs, errErr := cmd.StderrPipe()
	sh.must(errors.Join(inErr, outErr, errErr, cmd.Start()))
	sh.Cleanup(func() { _ = cmd.Wait() }) // the test's context has ended it by then
	return &job{sh, cmd, in, out, bufio.NewReader(out), bufio.NewReader(errs)}
}

func (j *job) send(text string) {
	j.Helper()
	_, err := io.WriteString(j.in, text)
	j.must(err)
}

func (j *job) line(from *bufio.Reader) string {
	j.Helper()
	line, err := from.ReadString('\n')
	j.must(err)
	return line
}

// ask sends a line, and returns the line that comes back.
func (j *job) ask(line string) string {
	j.Helper()
	j.send(line)
	return j.line(j.out)
}

// wait returns what is left of the run's output once it ends.
func (j *job) wait() result {
	out, _ := io.ReadAll(j.out)
	errs, _ := io.ReadAll(j.err)
	_ = j.cmd.Wait() // the status says it all
	return result{string(out), string(errs), j.cmd.ProcessState.ExitCode()}
}

func (j *job) end() result {
	j.Helper()
	j.must(j.in.Close())
	return j.wait()
}

// prose returns random words, one space apart, with new ones all the way through.
// Its first line is longer than a chunk.
func prose(t testing.TB, words int) string {
	seed := rand.Uint64()
	t.Log("seed", seed)
	rng := rand.New(rand.NewPCG(seed, 0))
	var b strings.Builder
	for i := range words {
		fmt.Fprintf(&b, "wörd%d", rng.IntN(1+i/20))
		if i < words/3 || i < words-1 && rng.IntN(6) > 0 {
			b.WriteByte(' ')
		} else {
			b.WriteString("\n\n"[rng.IntN(2):])
		}
	}
	return b.String()
}

// naiveIDs is what encode should print for clean text and a new dictionary.
func naiveIDs(text string, words bool) string {
	ids := map[string]string{}
	var b strings.Builder
	for line := range strings.Lines(text) {
		tokens := []string{strings.TrimSuffix(line, "\n")}
		if words {
			tokens = strings.Fields(line)
		}
		for i, token := range tokens {
			if ids[token] == "" {
				ids[token] = strconv.Itoa(len(ids))
			}
			tokens[i] = ids[token]
		}
		b.WriteString(strings.Join(tokens, " ") + "\n")
	}
	return b.String()
}
