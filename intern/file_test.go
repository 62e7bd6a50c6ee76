package intern_test

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

func read(t *testing.T, path string) *intern.Frozen {
	t.Helper()
	f, err := intern.ReadFile(path)
	testkit.NoError(t, err)
	return f
}

func TestIDsSurviveSavingAndAdding(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "words.dict")
	testkit.NoError(t, new(intern.Frozen).WriteFile(path))
	var want []string
	for _, more := range [][]string{{"", "a"}, {"b"}, {"c", "d"}} {
		d := read(t, path).Unfreeze()
		want = append(want, more...)
		for id, s := range want {
			testkit.Equal(t, "id", d.Insert(s), uint32(id))
		}
		testkit.NoError(t, d.Freeze().WriteFile(path))
	}
	holds(t, read(t, path), want)
	files, err := os.ReadDir(dir)
	testkit.NoError(t, err)
	testkit.Equal(t, "files", len(files), 1)
}

func TestFileErrorsNameThePath(t *testing.T) {
	dir, f := t.TempDir(), indexerOf("a").Freeze()
	missing := filepath.Join(dir, "missing", "words.dict")
	_, err := intern.ReadFile(missing)
	testkit.ErrorIs(t, "reading", err, fs.ErrNotExist)
	testkit.ErrorIs(t, "writing", f.WriteFile(missing), fs.ErrNotExist)
	testkit.ErrorNames(t, "writing", f.WriteFile(missing), missing)
	testkit.ErrorNames(t, "writing over a directory", f.WriteFile(dir), dir, "not a regular file")

	path := filepath.Join(dir, "bad.dict")
	for _, data := range [][]byte{nil, golden(t)[:100], bytes.Repeat([]byte("foreign\n"), 1<<19)} {
		testkit.NoError(t, os.WriteFile(path, data, 0o600))
		if n, _ := testkit.Allocated(func() { _, err = intern.ReadFile(path) }); n > 1<<16 {
			t.Errorf("refusing %d bytes allocated %d", len(data), n)
		}
		testkit.ErrorIs(t, "reading", err, intern.ErrCorrupt)
		testkit.ErrorNames(t, "reading", err, path)
	}
}

// withHeader returns a copy of data with another version and text size.
func withHeader(data []byte, version uint32, textSize uint64) []byte {
	data = slices.Clone(data)
	le.PutUint32(data[8:], version)
	le.PutUint64(data[16:], textSize)
	return data
}

// badFiles holds a file for each way in which a header and a size can be wrong.
// The large ones would show in the memory of a reader that kept them.
func badFiles() map[string][]byte {
	small := fileOf(indexerOf("a").Freeze())
	large := slices.Concat(small, make([]byte, 1<<20))
	files := map[string][]byte{
		"large and cut short":    withHeader(large, 1, 1<<21),
		"a huge claim":           withHeader(small, 1, 1<<40-1),
		"an impossible claim":    withHeader(large, 1, 1<<40),
		"version 0":              resealed(withHeader(large, 0, 1)),
		"a damaged version":      withHeader(large, 2, 1),
		"a damaged checksum":     append(slices.Clone(small[:len(small)-1]), ^small[len(small)-1]),
		"newer, with a new size": resealed(withHeader(large, 2, 1<<63)),
	}
	for n := range small {
		files[fmt.Sprint("cut at ", n)] = small[:n]
	}
	// The checksum may straddle two reads.
	for _, around := range []int{32, 1 << 15, 1 << 16} {
		for n := around - 8; n < around+40; n++ {
			files[fmt.Sprint("newer, of size ", n)] = resealed(withHeader(large[:n], 2, 1))
		}
	}
	return files
}

// refusedLikeLoad checks that ReadFile says of path what LoadNoCopy says of
// data, and allocates no more than limit.
func refusedLikeLoad(t *testing.T, what, path string, data []byte, limit int) {
	t.Helper()
	var err error
	if n, _ := testkit.Allocated(func() { _, err = intern.ReadFile(path) }); n > int64(limit) {
		t.Errorf("%s: refusing %d bytes allocated %d", what, len(data), n)
	}
	_, want := intern.LoadNoCopy(data)
	testkit.ErrorIs(t, what, err, errors.Unwrap(want))
	testkit.Equal(t, what, err.Error(), path+": "+want.Error())
}

func TestABadFileIsRefusedInLittleMemory(t *testing.T) {
	path, files := filepath.Join(t.TempDir(), "bad.dict"), badFiles()
	files["extended"] = append(golden(t), make([]byte, 1<<20)...)
	for what, data := range files {
		testkit.NoError(t, os.WriteFile(path, data, 0o600))
		refusedLikeLoad(t, what, path, data, 1<<16)
	}
}

// piped returns the path of a pipe that carries data, and its reading end.
func piped(t *testing.T, data []byte) (string, *os.File) {
	if runtime.GOOS != "linux" && runtime.GOOS != "darwin" {
		t.Skip("needs /dev/fd")
	}
	r, w, err := os.Pipe()
	testkit.NoError(t, err)
	done := make(chan struct{})
	go func() {
		defer close(done)
		_, _ = w.Write(data)
		_ = w.Close()
	}()
	t.Cleanup(func() {
		// Closing it unread would raise SIGPIPE, which qemu-i386 cannot deliver.
		_, _ = io.Copy(io.Discard, r)
		<-done
		_ = r.Close()
	})
	return fmt.Sprint("/dev/fd/", r.Fd()), r
}

func TestAPipeIsReadAsFarAsItsHeaderCallsFor(t *testing.T) {
	for _, ss := range [][]string{nil, {"a"}, testkit.Words(10_000)} {
		data := fileOf(indexerOf(ss...).Freeze())
		path, _ := piped(t, data)
		holds(t, read(t, path), ss)

		path, r := piped(t, append(data, make([]byte, 1000)...))
		_, err := intern.ReadFile(path)
		testkit.ErrorIs(t, "reading", err, intern.ErrCorrupt)
		rest, _ := io.ReadAll(r)
		testkit.Equal(t, "bytes left in the pipe", len(rest), 999)
		testkit.ErrorNames(t, "reading", err, path, fmt.Sprint(len(data)))
	}
}

func TestABadPipeCostsNoMoreThanItCarries(t *testing.T) {
	for what, data := range badFiles() {
		t.Run(what, func(t *testing.T) {
			limit := 1 << 16
			if what == "large and cut short" { // which only its end reveals
				limit += 4 * len(data)
			}
			path, _ := piped(t, data)
			refusedLikeLoad(t, what, path, data, limit)
		})
	}
}

func TestWriteFileKeepsLinksAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" || runtime.GOARCH == "wasm" {
		t.Skip("needs Unix links and modes")
	}
	dir := t.TempDir()
	link, target := filepath.Join(dir, "link"), filepath.Join(dir, "target")
	testkit.NoError(t, os.Symlink("target", link))
	testkit.NoError(t, indexerOf("a").Freeze().WriteFile(link))
	testkit.NoError(t, os.Chmod(target, 0o660))
	testkit.NoError(t, indexerOf("b").Freeze().WriteFile(link))
	holds(t, read(t, target), []string{"b"})
	info, err := os.Stat(target)
	testkit.NoError(t, err)
	testkit.Equal(t, "mode", info.Mode(), 0o660)
}

// stingy takes three bytes of each write.
type stingy struct{ err error }

func (w stingy) Write([]byte) (int, error) { return 3, w.err }

func TestWriteToReportsAFailedWrite(t *testing.T) {
	for given, want := range map[error]error{testkit.ErrPlanted: testkit.ErrPlanted, nil: io.ErrShortWrite} {
		n, err := indexerOf("a").Freeze().WriteTo(stingy{given})
		testkit.ErrorIs(t, "WriteTo", err, want)
		testkit.Equal(t, "bytes written", n, 3)
	}
}

const saverPath = "TANDEM_TEST_SAVE_TO"

// The test runs itself as a child that saves two dictionaries by turns, and
// kills it at a random point of a save.
func TestWriteFileSurvivesAKill(t *testing.T) {
	versions := [][]string{{"old", strings.Repeat("o", 1<<20)}, {"new", strings.Repeat("n", 1<<19)}}
	frozen := []*intern.Frozen{indexerOf(versions[0]...).Freeze(), indexerOf(versions[1]...).Freeze()}
	if path := os.Getenv(saverPath); path != "" {
		for i := 1; ; i++ {
			fmt.Println("saving") // which ends the child if its parent has gone
			testkit.NoError(t, frozen[i%2].WriteFile(path))
		}
	}
	if testing.Short() {
		t.Skip("starts processes")
	}
	rng, path := testkit.Rand(t), filepath.Join(t.TempDir(), "words.dict")
	start := time.Now()
	testkit.NoError(t, frozen[0].WriteFile(path))
	oneSave := min(time.Since(start), 50*time.Millisecond)
	for range 25 {
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), saverPath+"="+path)
		out, err := child.StdoutPipe()
		testkit.NoError(t, err)
		testkit.NoError(t, child.Start())
		line, _ := bufio.NewReader(out).ReadString('\n')
		// A reader sees what a kill at that moment would leave, so read until the kill.
		for end := time.Now().Add(time.Duration(rng.Float64() * 3 * float64(oneSave))); err == nil && time.Now().Before(end); {
			_, err = intern.ReadFile(path)
		}
		_ = child.Process.Kill()
		testkit.Equal(t, "the child said, and failed", []any{line, child.Wait() != nil}, []any{"saving\n", true})
		testkit.NoError(t, err)
		f, want := read(t, path), versions[0]
		if _, ok := f.Lookup("new"); ok {
			want = versions[1]
		}
		holds(t, f, want)
	}
}
