package token

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func naive(kind Kind, text string) (tokens []string, ends []int32) {
	for line := range strings.Lines(text) {
		line, ended := strings.CutSuffix(line, "\n")
		if kind == Lines {
			tokens = append(tokens, line)
		} else {
			tokens = append(tokens, strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t\v\f\r", r) })...)
		}
		if ended {
			ends = append(ends, int32(len(tokens)))
		}
	}
	return tokens, ends
}

func check(t *testing.T, s *Splitter, text string) {
	t.Helper()
	for _, kind := range []Kind{Lines, Words} {
		var got []string
		err := s.Split(kind, []byte(text), func(batch []string) error {
			got = append(got, batch...)
			return nil
		})
		if want, ends := naive(kind, text); err != nil || !slices.Equal(got, want) || !slices.Equal(s.Ends, ends) {
			t.Fatalf("kind %d of %q: got %q %v, %v; want %q %v", kind, text, got, s.Ends, err, want, ends)
		}
	}
}

func TestEveryByteAtEveryPlaceInABlock(t *testing.T) {
	var s Splitter
	for c := range 256 {
		for at := range blockSize + 2 {
			for _, fill := range []string{"x", "\xff", " "} {
				text := strings.Repeat(fill, at) + string([]byte{byte(c)})
				check(t, &s, text)
				check(t, &s, text+fill)
			}
		}
	}
}

func TestRandomTextSplitsAsTheNaiveWay(t *testing.T) {
	seed := rand.Uint64()
	t.Log("seed", seed)
	rng := rand.New(rand.NewPCG(seed, 0))
	parts := []string{" ", " ", "\n", "\t", "\r", "a", "b", "\x00", "\u00a0", "\x8a", strings.Repeat("w", 130)}
	var s Splitter
	check(t, &s, "")
	check(t, &s, strings.Repeat("a ", 3*batchSize))
	for range 200 {
		var text strings.Builder
		for range rng.IntN(8000) {
			text.WriteString(parts[rng.IntN(len(parts))])
		}
		check(t, &s, text.String())
	}
}

func TestSplitAllocatesNothing(t *testing.T) {
	var s Splitter
	text := []byte(strings.Repeat("some words here\n", 1001))
	split := func() { _ = s.Split(Words, text, func([]string) error { return nil }) }
	if n := testing.AllocsPerRun(10, split); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
