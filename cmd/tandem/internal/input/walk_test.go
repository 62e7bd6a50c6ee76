package input

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestNameOrderAndLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, path := range []string{"d/b", "d/a/z", "d/a.txt", "d/.hidden", "d/B", "first"} {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte("12"), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	for link, target := range map[string]string{"d/cycle": ".", "d/dangling": "nothing", "d/link": "b", "root": "d"} {
		if err := os.Symlink(target, link); err != nil {
			t.Skip(err)
		}
	}
	w, err := Walk([]string{"first", "root/", "first"})
	if err != nil {
		t.Fatal(err)
	}
	if n := w.Clone().Size(); n != 16 {
		t.Errorf("size %d", n)
	}
	file, err := Walk([]string{"first"})
	if err != nil || !file.Below(3) || file.Below(2) || w.Below(1<<40) {
		t.Errorf("Below is wrong, or %v", err)
	}
	var got []string
	for f, err := w.Next(); !errors.Is(err, io.EOF); f, err = w.Next() {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, filepath.ToSlash(f.Path))
	}
	if want := []string{"first", "root/.hidden", "root/B", "root/a/z", "root/a.txt", "root/b", "root/link", "first"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
