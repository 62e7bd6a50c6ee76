// Demo binds, rebinds and looks up the words of a source tree in a bimap, from
// both sides and on every core, and checks that the two directions agree.
//
//	go run ./examples/demo DIRECTORY
package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/intern"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: demo DIRECTORY")
		os.Exit(2)
	}
	if err := run(os.Stdout, os.Args[1], 10_000_000); err != nil {
		fmt.Fprintln(os.Stderr, "demo:", err)
		os.Exit(1)
	}
}

func run(out io.Writer, dir string, operations int) error {
	words, err := distinctWords(dir)
	if err != nil {
		return err
	}
	if len(words) == 0 {
		return fmt.Errorf("no words under %s", dir)
	}
	var m bimap.Map[string, int]
	workers := max(2, runtime.GOMAXPROCS(0))
	var report bytes.Buffer
	timed := func(what string, n int, op func(i int)) {
		start := time.Now()
		var wg sync.WaitGroup
		for w := range workers {
			wg.Add(1)
			go func() {
				defer wg.Done()
				for i := w; i < n; i += workers {
					op(i)
				}
			}()
		}
		wg.Wait()
		fmt.Fprintf(&report, "  %-46s %9d at %5.1f million/s\n", what, n, float64(n)/time.Since(start).Seconds()/1e6)
	}

	fmt.Fprintf(&report, "\nA bimap of words and numbers, on %d goroutines:\n", workers)
	timed("bind", len(words), func(i int) { m.ForcePut(words[i], i) })
	timed("look up from both sides, and rebind 1 in 10", operations, func(i int) {
		word, number := words[rand.IntN(len(words))], rand.IntN(2*len(words))
		switch {
		case i%20 == 0:
			m.ForcePut(word, number)
		case i%20 == 11:
			m.Inverse().ForcePut(number, word)
		case rand.IntN(2) == 0:
			m.Get(word)
		default:
			m.GetKey(number)
		}
	})
	if err := errors.Join(agree(&m), agree(m.Inverse())); err != nil {
		return err
	}
	fmt.Fprintf(&report, "The two directions agree on all %d pairs.\n", m.Len())
	_, err = report.WriteTo(out)
	return err
}

// agree checks that each pair on one side is found from the other.
func agree[K, V comparable](m *bimap.Map[K, V]) error {
	n := 0
	for key, value := range m.All() {
		if back, ok := m.GetKey(value); !ok || back != key {
			return fmt.Errorf("%v leads to %v, which leads back to %v", key, value, back)
		}
		n++
	}
	if n != m.Len() {
		return fmt.Errorf("%d pairs, but Len is %d", n, m.Len())
	}
	return nil
}

func distinctWords(dir string) ([]string, error) {
	var words intern.DupIndexer
	var ids []uint32
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		text, err := os.ReadFile(path)
		if err == nil {
			ids, err = words.InsertBatchBytes(ids[:0], bytes.Fields(text))
		}
		return err
	})
	return words.Slice(), err
}
