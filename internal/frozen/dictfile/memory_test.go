package dictfile

import (
	"strings"
	"testing"

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/knobs"
)

// Under a constant hash, the first match in the memory index is always string 0.
func TestTheMemoryIndexComparesEveryByteAndTheLength(t *testing.T) {
	constant := knobs.Default
	constant.HashBits = 0
	defer knobs.Set(constant)()
	defer func(seed hashing.Seed) { memorySeed = seed }(memorySeed)
	memorySeed = hashing.NewSeed()
	for n := range 100 {
		zeros := strings.Repeat("\x00", n)
		all := []string{zeros, zeros + "\x00"}
		for at := range n {
			all = append(all, zeros[:at], zeros[:at]+"\x01"+zeros[at+1:])
		}
		d := Build(len(all), func(id uint32) string { return all[id] })
		d.AddMemoryIndex()
		for id, s := range all {
			if got := d.Lookup(s); got != uint32(id) || d.Lookup(s+"absent") != None {
				t.Fatalf("%q has id %d, want %d", s, got, id)
			}
		}
	}
}
