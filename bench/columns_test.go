package bench

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
)

// columnTokens is the length of every column.
const columnTokens = 3_000_000

// madeUpColumns have the shapes of everyday data: a few thousand distinct strings, or
// some tens of thousands, of which a few are very common.
var madeUpColumns = []named[func(testing.TB) *corpus]{
	{"codes", zipfColumn(12_000, 1.05, 20, appendCode)},
	{"labels", zipfColumn(2_000, 1.01, 2, appendLabel)},
	{"words", zipfColumn(34_000, 1.05, 2, appendWord)},
	{"cyrillic", zipfColumn(30_000, 1.01, 2, appendCyrillic)},
	{"urls", func(testing.TB) *corpus { return generate(columnTokens, appendURL, uniform(24_000)) }},
}

// columns is the made-up columns, or else the files in the directory that TANDEM_COLUMNS
// names. Either way, it ends with a column whose common strings change.
func columns(tb testing.TB) []named[func(testing.TB) *corpus] {
	drift := named[func(testing.TB) *corpus]{"drift", driftingColumn}
	dir := os.Getenv("TANDEM_COLUMNS")
	if dir == "" {
		return append(madeUpColumns[:len(madeUpColumns):len(madeUpColumns)], drift)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		tb.Fatal(err)
	}
	var all []named[func(testing.TB) *corpus]
	for _, entry := range entries {
		all = append(all, named[func(testing.TB) *corpus]{entry.Name(), fileColumn(filepath.Join(dir, entry.Name()))})
	}
	return append(all, drift)
}

// fileColumn repeats the lines of a file until there are columnTokens of them.
func fileColumn(path string) func(testing.TB) *corpus {
	return func(tb testing.TB) *corpus {
		data, err := os.ReadFile(path)
		if err != nil {
			tb.Fatal(err)
		}
		lines := bytes.Split(bytes.TrimSuffix(data, []byte("\n")), []byte("\n"))
		line := func(dst []byte, i int) []byte { return append(dst, lines[i%len(lines)]...) }
		return generate(columnTokens, line, inOrder)
	}
}

// zipfColumn draws string k of n in proportion to (offset+k) to the power of -exponent.
func zipfColumn(n uint64, exponent, offset float64, spell speller) func(testing.TB) *corpus {
	return func(testing.TB) *corpus {
		z := rand.NewZipf(newRand(0), exponent, offset, n-1)
		return generate(columnTokens, spell, func(int) int { return int(z.Uint64()) })
	}
}

// driftingColumn draws evenly from 2,000 strings, which are replaced twenty times.
func driftingColumn(testing.TB) *corpus {
	const common, phases = 2_000, 21
	draw := uniform(common)
	return generate(columnTokens, spellerOf(labelText), func(i int) int {
		return int(int64(i)*phases/columnTokens)*common + draw(i)
	})
}

// appendCode spells the fields of a table of flights: codes, numbers and empty cells.
func appendCode(dst []byte, i int) []byte {
	switch {
	case i == 0:
		return dst
	case i%2 == 0:
		return fmt.Append(dst, i/2)
	}
	return append(dst, letters(i, 2, 3)...)
}

// appendLabel spells the short name or value of a label, or the long name of a metric.
func appendLabel(dst []byte, i int) []byte {
	if i > 20 && i%2 == 0 {
		return append(append(dst, "node_"...), letters(i, 10, 45)...)
	}
	return append(dst, letters(i, 1, 10)...)
}

// wordOfRank is shorter the commoner it is, as in any language.
func wordOfRank(i int) string {
	switch {
	case i < 30:
		return letters(i, 1, 4)
	case i < 1_000:
		return letters(i, 3, 8)
	}
	return letters(i, 4, 13)
}

func appendWord(dst []byte, i int) []byte { return append(dst, wordOfRank(i)...) }

// appendCyrillic spells the same words in letters of two bytes.
func appendCyrillic(dst []byte, i int) []byte {
	for _, letter := range wordOfRank(i) {
		dst = append(dst, string('а'+letter-'a')...)
	}
	return dst
}
