package intern_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testkit"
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
