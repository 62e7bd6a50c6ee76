package tokens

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
		s.Split(kind, []byte(text))
		var got []string
		seen := uint32(0)
		for _, form := range s.Tokens {
			if form > seen {
				t.Fatalf("form %d of %q comes before form %d", form, text, seen)
			}
			got, seen = append(got, s.Forms[form]), max(seen, form+1)
		}
		if want, ends := naive(kind, text); int(seen) != len(s.Forms) || !slices.Equal(got, want) || !slices.Equal(s.Ends, ends) {
			t.Fatalf("kind %d of %q: got %q %v; want %q %v", kind, text, got, s.Ends, want, ends)
		}
	}
}

func TestEveryByteAroundTheEndOfABlock(t *testing.T) {
	var s Splitter
	for c := range 256 {
		for at := range 10 {
			for _, fill := range []string{"x", "\xff", " "} {
				text := strings.Repeat(fill, blockSize-8+at) + string([]byte{byte(c)})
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
	for range 40 {
		var text strings.Builder
		for range rng.IntN(8000) {
			text.WriteString(parts[rng.IntN(len(parts))])
		}
		check(t, &s, text.String())
	}
}

func TestTokensThatNearlyMatchStayApart(t *testing.T) {
	var s Splitter
	for n := range 2*keySize + 2 {
		for _, fill := range []string{"x", "\x00"} {
			word := strings.Repeat(fill, n)
			for at := range n {
				check(t, &s, word+"\n"+word[:at]+"y"+word[at+1:]+"\n"+word[:at]+"\n\n"+word)
			}
		}
	}
}

func TestSplitFoldsRepeatsAndAllocatesNothing(t *testing.T) {
	var s Splitter
	text := slices.Grow([]byte(strings.Repeat("some words here\n", 1001)), Slack)
	split := func() { s.Split(Words, text) }
	if n := testing.AllocsPerRun(10, split); n != 0 || len(s.Forms) != 3 {
		t.Errorf("%v allocations, %d forms", n, len(s.Forms))
	}
}
