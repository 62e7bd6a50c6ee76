package storetest

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/tandem/tandem/store"
)

// A writer is the test binary run again, with writerEnv set and a job as its
// arguments. It prints each binding once the store has returned it.
const (
	writerEnv  = "TANDEM_TEST_WRITER"
	sharedName = "shared"
	wordCount  = 1200
)

// Opener opens the database at an address, such as a path or a URL.
type Opener func(ctx context.Context, address string) (store.Backend, error)

// Main is a back end's TestMain. It checks for leaked goroutines, and lets the
// test binary serve as a writer process.
func Main(m *testing.M, open Opener) {
	if os.Getenv(writerEnv) != "" {
		if err := write(open, os.Args[1:]); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
		os.Exit(0)
	}
	code := m.Run()
	// A closed go-redis client may have a goroutine that sleeps for one more second.
	for deadline := time.Now().Add(10 * time.Second); code == 0; {
		err := goleak.Find()
		if err == nil {
			break
		} else if time.Now().After(deadline) {
			fmt.Fprintln(os.Stderr, err)
			code = 1
		}
	}
	os.Exit(code)
}

func write(open Opener, args []string) error {
	ctx, job, address := context.Background(), args[0], args[1]
	partitions, err1 := strconv.Atoi(args[2])
	seed, err2 := strconv.ParseUint(args[3], 10, 64)
	if err := errors.Join(err1, err2); err != nil {
		return err
	}
	visit := func(work func(store.Backend, *store.Dictionary) error) error {
		db, err := open(ctx, address)
		if err != nil {
			return err
		}
		d, err := store.OpenDictionary(ctx, db, sharedName, store.WithPartitions(partitions))
		if err == nil {
			err = work(db, d)
		}
		return errors.Join(err, db.Close())
	}
	if job == "endless" {
		return visit(func(db store.Backend, d *store.Dictionary) error { return writeForEver(ctx, db, d, seed) })
	}

	// Start together, and reopen now and then, so that a file changes hands.
	if _, err := io.Copy(io.Discard, os.Stdin); err != nil {
		return err
	}
	words, rng := Words("w", wordCount), rand.New(rand.NewPCG(seed, 0))
	rng.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
	for turn := range slices.Chunk(words[:wordCount*3/4], 150) {
		err := visit(func(_ store.Backend, d *store.Dictionary) (err error) {
			for batch := range slices.Chunk(turn, 15) {
				err = errors.Join(err, insertAndPrint(ctx, d, batch))
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func writeForEver(ctx context.Context, db store.Backend, d *store.Dictionary, seed uint64) error {
	m, err := store.OpenMap(ctx, db, sharedName, store.StringCodec[string](), store.StringCodec[string]())
	if err != nil {
		return err
	}
	failed := make(chan error)
	for w := range 4 {
		go func() {
			for n := 0; ; n++ {
				batch := Words(fmt.Sprint(seed, "/", w, "/", n, "/"), 1+n%9)
				if err := errors.Join(insertAndPrint(ctx, d, batch), m.Put(ctx, fmt.Sprint(n%5), batch[0])); err != nil {
					failed <- err
					return
				}
			}
		}()
	}
	return <-failed
}

// insertAndPrint makes one short write, which a pipe keeps whole.
func insertAndPrint(ctx context.Context, d *store.Dictionary, batch []string) error {
	ids, err := d.InsertBatch(ctx, nil, batch)
	var lines []byte
	for i, id := range ids {
		lines = fmt.Appendln(lines, id, batch[i])
	}
	_, printErr := os.Stdout.Write(lines)
	return errors.Join(err, printErr)
}

// Ledger is every binding that any client has been given.
type Ledger struct {
	ids   map[string]uint64
	texts map[uint64]string
}

// Record fails the test if s or id has been given with another partner.
func (l *Ledger) Record(t testing.TB, s string, id uint64) {
	t.Helper()
	if l.ids == nil {
		l.ids, l.texts = map[string]uint64{}, map[uint64]string{}
	}
	if old, ok := l.ids[s]; ok && old != id {
		t.Fatalf("%q was given the ids %d and %d", s, old, id)
	}
	if old, ok := l.texts[id]; ok && old != s {
		t.Fatalf("id %d was given to %q and %q", id, old, s)
	}
	l.ids[s], l.texts[id] = id, s
}

// Verify fails the test unless the writers' dictionary in db holds every
// binding and reissues no id, and their map is whole.
func (l *Ledger) Verify(t testing.TB, db store.Backend) {
	t.Helper()
	d, fresh := Dictionary(t, db, sharedName, Uncached), Words(fmt.Sprint("fresh", len(l.ids), "/"), 50)
	for i, id := range Insert(t, d, fresh...) {
		l.Record(t, fresh[i], id)
	}
	ss := slices.Collect(maps.Keys(l.ids))
	ids := make([]uint64, len(ss))
	for i, s := range ss {
		ids[i] = l.ids[s]
	}
	Holds(t, d, ss, ids)
	Contents(t, Map(t, db, sharedName))
}

// Writer is a process that writes to a database.
type Writer struct {
	t      *testing.T
	ledger *Ledger
	cmd    *exec.Cmd
	stdin  io.Closer
	lines  *bufio.Scanner
	stderr strings.Builder
}

func (l *Ledger) start(t *testing.T, job, address string, partitions int) *Writer {
	t.Helper()
	if runtime.GOARCH == "wasm" {
		t.Skip("WebAssembly starts no processes")
	}
	seed := rand.Uint32()
	t.Log("writer with seed", seed)
	w := &Writer{t: t, ledger: l}
	w.cmd = exec.CommandContext(t.Context(), os.Args[0], job, address, fmt.Sprint(partitions), fmt.Sprint(seed))
	w.cmd.Env = append(os.Environ(), writerEnv+"=1", "GORACE=atexit_sleep_ms=0 halt_on_error=1")
	w.cmd.Stderr = &w.stderr
	stdin, err1 := w.cmd.StdinPipe()
	stdout, err2 := w.cmd.StdoutPipe()
	Check(t, errors.Join(err1, err2))
	w.stdin, w.lines = stdin, bufio.NewScanner(stdout)
	err := w.cmd.Start()
	if errors.Is(err, syscall.ENOEXEC) {
		t.Skip("the test binary runs in an emulator, and cannot start itself")
	}
	Check(t, err)
	t.Cleanup(func() { _ = w.cmd.Wait() }) // after a failure; the context has killed it
	return w
}

// StartWriter starts a process that binds new strings and rebinds a map's keys,
// from several goroutines, until it is killed. Any error ends it.
func (l *Ledger) StartWriter(t *testing.T, address string, partitions int) *Writer {
	t.Helper()
	return l.start(t, "endless", address, partitions)
}

// next records one binding, unless the output has ended.
func (w *Writer) next() bool {
	w.t.Helper()
	if !w.lines.Scan() {
		return false
	}
	var id uint64
	var s string
	_, err := fmt.Sscan(w.lines.Text(), &id, &s)
	Check(w.t, err)
	w.ledger.Record(w.t, s, id)
	return true
}

// Await records n more bindings, and fails the test if the writer ends first.
func (w *Writer) Await(n int) {
	w.t.Helper()
	for range n {
		if !w.next() {
			err := w.cmd.Wait()
			w.t.Fatalf("a writer ended early: %v: %s", err, w.stderr.String())
		}
	}
}

// AwaitRecovery records more bindings than a pipe holds, so the last of them
// were returned after the call began.
func (w *Writer) AwaitRecovery() {
	w.t.Helper()
	w.Await(5000)
}

func (w *Writer) wait() error {
	w.t.Helper()
	for w.next() {
	}
	if err := w.cmd.Wait(); err != nil {
		return fmt.Errorf("writer: %w: %s", err, w.stderr.String())
	}
	return nil
}

// Kill ends the writer as kill -9 does, and records all that it had printed.
func (w *Writer) Kill() {
	w.t.Helper()
	Check(w.t, w.cmd.Process.Kill())
	err := w.wait()
	if runtime.GOOS != "windows" && w.cmd.ProcessState.Exited() {
		w.t.Fatalf("a writer ended before it was killed: %v", err)
	}
}

// RunProcesses runs the suite's tests of several processes on an empty database.
func RunProcesses(t *testing.T, open Opener, address string, partitions int) {
	var l Ledger
	inspect := func(t *testing.T, look func(store.Backend)) {
		db, err := open(t.Context(), address)
		Check(t, err)
		defer func() { Check(t, db.Close()) }()
		look(db)
	}
	t.Run("FourAgree", func(t *testing.T) {
		var writers []*Writer
		for range 4 {
			writers = append(writers, l.start(t, "overlap", address, partitions))
		}
		for _, w := range writers {
			Check(t, w.stdin.Close())
		}
		for _, w := range writers {
			w.Await(wordCount * 3 / 4)
			Check(t, w.wait())
		}
		Target{Partitions: partitions}.dense(t, slices.Sorted(maps.Keys(l.texts)), 0)
		inspect(t, func(db store.Backend) {
			Equal(t, Len(t, Dictionary(t, db, sharedName)), len(l.ids))
			l.Verify(t, db)
		})
	})
	t.Run("Killed", func(t *testing.T) {
		for round := range 8 {
			w := l.StartWriter(t, address, partitions)
			w.Await(1 + 37*round)
			w.Kill()
		}
		inspect(t, func(db store.Backend) { l.Verify(t, db) })
	})
}
