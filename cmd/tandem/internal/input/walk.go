package input

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
)

// Stdin is the path that means standard input.
const Stdin = "-"

// File is one input.
type File struct {
	Path    string
	Regular bool // so opening and reading it never wait for another process
	Named   bool // on the command line, not found in a directory
	dir     bool
}

// Name is what messages call the file.
func (f File) Name() string {
	if f.Path == Stdin {
		return "standard input"
	}
	return f.Path
}

// Open opens the file for reading.
func (f File) Open() (*os.File, error) {
	if f.Path == Stdin {
		return os.Stdin, nil
	}
	return os.Open(f.Path)
}

func (f File) stat() (fs.FileInfo, error) {
	if f.Path == Stdin {
		return os.Stdin.Stat()
	}
	return os.Stat(f.Path)
}

// Walker yields files in the order named, and each directory's in name order.
// It holds only the listings of the directories that it is in.
type Walker struct {
	stack []File // the next one is last
}

// Walk checks that every path exists, so that a typing mistake fails before any
// output. No paths means standard input.
func Walk(paths []string) (*Walker, error) {
	if len(paths) == 0 {
		paths = []string{Stdin}
	}
	w := &Walker{}
	for _, path := range paths {
		f := File{Path: path, Named: true}
		info, err := f.stat()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name(), console.Cause(err))
		}
		f.Regular, f.dir = info.Mode().IsRegular(), info.IsDir() && path != Stdin
		w.stack = append(w.stack, f)
	}
	slices.Reverse(w.stack)
	return w, nil
}

// Clone returns an independent walker at the same point.
func (w *Walker) Clone() *Walker { return &Walker{slices.Clone(w.stack)} }

// Single reports whether what is left is one input that is no directory.
func (w *Walker) Single() bool { return len(w.stack) == 1 && !w.stack[0].dir }

// Below reports whether what is left is sure to be less than n bytes, as stored.
func (w *Walker) Below(n int64) bool {
	for _, f := range w.stack {
		info, err := f.stat()
		if err != nil || !f.Regular {
			return false
		}
		n -= info.Size()
	}
	return n > 0
}

// Ready reports whether the next file is sure to be a regular one.
func (w *Walker) Ready() bool {
	for len(w.stack) > 0 {
		if top := w.stack[len(w.stack)-1]; !top.dir {
			return top.Regular
		}
		if w.enter() != nil {
			break // Next meets the error again
		}
	}
	return false
}

// Next returns the next file, or io.EOF.
func (w *Walker) Next() (File, error) {
	for len(w.stack) > 0 {
		if top := w.stack[len(w.stack)-1]; !top.dir {
			w.stack = w.stack[:len(w.stack)-1]
			return top, nil
		}
		if err := w.enter(); err != nil {
			return File{}, err
		}
	}
	return File{}, io.EOF
}

// enter replaces the directory on top of the stack with its entries. Links to
// directories could form a cycle, and pipes and devices could wait for ever, so
// those are left out.
func (w *Walker) enter() error {
	dir := w.stack[len(w.stack)-1].Path
	entries, err := os.ReadDir(dir)
	if err != nil {
		return fmt.Errorf("%s: %w", dir, console.Cause(err))
	}
	if !os.IsPathSeparator(dir[len(dir)-1]) {
		dir += string(os.PathSeparator) // filepath.Join would misread link/..
	}
	w.stack = w.stack[:len(w.stack)-1]
	for _, e := range slices.Backward(entries) {
		f := File{Path: dir + e.Name(), Regular: e.Type().IsRegular(), dir: e.IsDir()}
		if e.Type()&fs.ModeSymlink != 0 {
			info, err := f.stat()
			// A target that cannot be reached is reported when it is opened.
			f.Regular = errors.Is(err, fs.ErrPermission) || err == nil && info.Mode().IsRegular()
		}
		if f.Regular || f.dir {
			w.stack = append(w.stack, f)
		}
	}
	return nil
}

// Size uses up the walker and returns the bytes in its files, or 0 if that
// cannot be known.
func (w *Walker) Size() (total int64) {
	for {
		f, err := w.Next()
		if errors.Is(err, io.EOF) {
			return total
		}
		if err != nil || !f.Regular {
			return 0
		}
		if info, err := f.stat(); err == nil {
			total += info.Size()
		}
	}
}
