package bench

import (
	"bytes"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// corpus is a stream of strings laid end to end, as a tokeniser would find them.
// It holds no pointers, so it adds nothing to any collection.
type corpus struct {
	text string
	ends []uint32 // from a leading 0
}

func (c *corpus) len() int        { return len(c.ends) - 1 }
func (c *corpus) at(i int) string { return c.text[c.ends[i]:c.ends[i+1]] }

// block fills dst with the strings from start on, as far as there are any.
func (c *corpus) block(dst []string, start int) []string {
	dst = dst[:min(len(dst), c.len()-start)]
	from := c.ends[start]
	for i, to := range c.ends[start+1:][:len(dst)] {
		dst[i], from = c.text[from:to], to
	}
	return dst
}

type corpusBuilder struct {
	text []byte
	ends []uint32
}

func (b *corpusBuilder) add(token []byte) {
	b.text = append(b.text, token...)
	b.ends = append(b.ends, uint32(len(b.text)))
}

func (b *corpusBuilder) done() *corpus {
	return &corpus{string(b.text), append([]uint32{0}, b.ends...)}
}

const keyLen = 14

// appendKey appends key number i: 14 bytes that look random.
func appendKey(dst []byte, i int) []byte {
	x := uint64(i) * 0x9e3779b97f4a7c15 // a bijection of the low 48 bits
	dst = append(dst, 'k', ':')
	for shift := 44; shift >= 0; shift -= 4 {
		dst = append(dst, "0123456789abcdef"[x>>shift&15])
	}
	return dst
}

func appendURL(dst []byte, i int) []byte {
	dst = fmt.Appendf(dst, "https://shop%d.example.com/catalogue/department-%d/products/", i%7, i%113)
	return append(appendKey(dst, i), "?ref=listing&page=1"[:i%20]...)
}

func generate(draws int, spell func([]byte, int) []byte, pick func(draw int) int) *corpus {
	var b corpusBuilder
	var token []byte
	for i := range draws {
		token = spell(token[:0], pick(i))
		b.add(token)
	}
	return b.done()
}

func newRand(stream int) *rand.Rand { return rand.New(rand.NewPCG(1, uint64(stream))) }

func uniform(n int) func(int) int {
	r := newRand(0)
	return func(int) int { return r.IntN(n) }
}

func inOrder(i int) int { return i }

// distinctKeys is keys 0 to n-1, in memory of their own.
func distinctKeys(n int) *corpus { return generate(n, appendKey, inOrder) }

func sourceIdentifiers(tb testing.TB) *corpus {
	root, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		tb.Fatal(err)
	}
	var b corpusBuilder
	err = filepath.WalkDir(filepath.Join(strings.TrimSpace(string(root)), "src")+"/", func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() || filepath.Ext(path) != ".go" {
			return err
		}
		data, err := os.ReadFile(path)
		for word := range bytes.FieldsFuncSeq(data, func(r rune) bool {
			return r != '_' && (r < '0' || r > '9') && (r|' ' < 'a' || r|' ' > 'z')
		}) {
			if word[0] > '9' {
				b.add(word)
			}
		}
		return err
	})
	if err != nil {
		tb.Fatal(err)
	}
	return b.done()
}

func fileWords(tb testing.TB) *corpus {
	path := os.Getenv("TANDEM_CORPUS")
	if path == "" {
		tb.Skip("set TANDEM_CORPUS to a file")
	}
	data, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	if int64(len(data)) >= 1<<32 {
		tb.Fatalf("%s: a corpus must be under 4 GiB", path)
	}
	var b corpusBuilder
	for word := range bytes.FieldsFuncSeq(data, func(r rune) bool { return r == ' ' || '\t' <= r && r <= '\r' }) {
		b.add(word)
	}
	if len(b.ends) == 0 {
		tb.Fatalf("%s has no words", path)
	}
	return b.done()
}

func uniformCorpus(keys, draws int) func(testing.TB) *corpus {
	return func(testing.TB) *corpus { return generate(draws, appendKey, uniform(keys)) }
}

var corpora = []named[func(testing.TB) *corpus]{
	{"source", sourceIdentifiers},
	{"wide", uniformCorpus(4_000_000, 8_000_000)},
	{"zipf", func(testing.TB) *corpus {
		z := rand.NewZipf(newRand(0), 1.1, 1, 4_000_000)
		return generate(8_000_000, appendKey, func(int) int { return int(z.Uint64()) })
	}},
	{"urls", func(testing.TB) *corpus { return generate(2_000_000, appendURL, uniform(1_000_000)) }},
	{"distinct", func(testing.TB) *corpus { return distinctKeys(2_000_000) }},
	{"1e3", uniformCorpus(1_000, 2_000_000)},
	{"1e6", uniformCorpus(1_000_000, 2_000_000)},
	{"1e7", uniformCorpus(10_000_000, 20_000_000)},
	{"file", fileWords},
}
