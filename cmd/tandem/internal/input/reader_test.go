package input

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tandem/tandem/cmd/tandem/internal/tokens"
)

// readAll returns the text of files, and the place of each line. It checks what
// every chunk promises.
func readAll(t *testing.T, opts Options, files ...string) (text string, places []string, err error) {
	t.Helper()
	var paths []string
	for i, content := range files {
		paths = append(paths, fmt.Sprint("f", i))
		if err := os.WriteFile(paths[i], []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	w, err := Walk(paths)
	if err != nil {
		t.Fatal(err)
	}
	var c Chunk
	for r := NewReader(w, opts); ; text += string(c.Text) {
		if err := r.Next(&c); errors.Is(err, io.EOF) {
			return text, places, nil
		} else if err != nil {
			return text, places, err
		}
		if opts.Kind.Boundary([]byte(text)) != len(text) || len(c.Text) == 0 {
			t.Fatalf("%q was cut from %q", text, c.Text)
		}
		if line := text[strings.LastIndexByte(text, '\n')+1:]; c.MidLine != (strings.TrimSpace(line) != "") {
			t.Fatalf("MidLine is %v after %q", c.MidLine, text)
		}
		for n := range strings.Count(string(c.Text), "\n") {
			places = append(places, c.Place(n))
		}
	}
}

func TestAnyChunkSizeGivesTheSameTextAndPlaces(t *testing.T) {
	t.Chdir(t.TempDir())
	seed := rand.Uint64()
	t.Log("seed", seed)
	rng := rand.New(rand.NewPCG(seed, 0))
	parts := []string{"\r", "\n", "\r\n", " ", " ", "a", "é", "long-word"}
	for range 200 {
		files := make([]string, 1+rng.IntN(4))
		var want string
		var wantPlaces []string
		for i := range files {
			for range rng.IntN(4) * rng.IntN(10) {
				files[i] += parts[rng.IntN(len(parts))]
			}
			n := 0
			for line := range strings.Lines(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(files[i])) {
				n++
				want += strings.TrimSuffix(line, "\n") + "\n"
				wantPlaces = append(wantPlaces, fmt.Sprintf("f%d:%d", i, n))
			}
		}
		opts := Options{Kind: tokens.Kind(rng.IntN(2)), MaxToken: 1000, Size: 1 + rng.IntN(1+rng.IntN(60))}
		opts.Invalid = func(place string) { t.Errorf("%q: invalid at %s", files, place) }
		got, places, err := readAll(t, opts, files...)
		if got != want || !slices.Equal(places, wantPlaces) || err != nil {
			t.Fatalf("%q with %+v: got %q at %v, %v", files, opts, got, places, err)
		}
		opts.Raw, opts.OpenEnd, opts.Kind = true, true, tokens.Lines
		if got, _, err := readAll(t, opts, files[0]); got != files[0] || err != nil {
			t.Fatalf("raw %q with %+v: got %q, %v", files[0], opts, got, err)
		}
	}
}

func TestTheLimitIsExact(t *testing.T) {
	t.Chdir(t.TempDir())
	for size := 1; size < 30; size++ {
		for _, kind := range []tokens.Kind{tokens.Lines, tokens.Words} {
			for _, end := range []string{"", "\r\n", "\nmore\n"} {
				opts := Options{Kind: kind, MaxToken: 4, Size: size}
				if _, _, err := readAll(t, opts, "1234\r\n1234"+end); err != nil {
					t.Fatalf("%+v: %v", opts, err)
				}
				got, _, err := readAll(t, opts, "a", "1234\n12345"+end)
				if got != "a\n1234\n" || !errors.Is(err, ErrTooLong) || !strings.HasPrefix(err.Error(), "f1:2: ") {
					t.Fatalf("%+v: got %q, %v", opts, got, err)
				}
			}
		}
	}
}

func TestOnlyTheFirstInvalidTextIsReported(t *testing.T) {
	t.Chdir(t.TempDir())
	for size := 1; size < 30; size++ {
		var places []string
		opts := Options{MaxToken: 100, Size: size, Invalid: func(place string) { places = append(places, place) }}
		if _, _, err := readAll(t, opts, "é\n", "a\nb\n\xe9\n\xe9", "\xe9"); err != nil || !slices.Equal(places, []string{"f1:3"}) {
			t.Fatalf("size %d: %v, %v", size, places, err)
		}
	}
}
