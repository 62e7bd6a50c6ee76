package ids

import (
	"math/rand/v2"
	"testing"

	"github.com/tandem/tandem/internal/base/fast"
	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/knobs"
)

// onEachPath runs f with each kind of assembly that this machine has, and none.
func onEachPath(t *testing.T, f func(t *testing.T)) {
	kernels, masked := fast.Kernels, fast.Masked
	defer func() { fast.Kernels, fast.Masked = kernels, masked }()
	if kernels && masked {
		t.Run("AVX-512", f)
	}
	fast.Masked = false
	if kernels {
		t.Run("AVX2", f)
	}
	fast.Kernels = false
	t.Run("plain", f)
}

// A wrong None from probe would only be slow, so no test of results can see it.
func TestProbeIsRightAndFindsAlmostEverything(t *testing.T) {
	seed := rand.Uint64()
	t.Logf("seed %d", seed)
	onEachPath(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(seed, 0))
		text := NewText(Limits{})
		draw := func() string {
			b := make([]byte, r.IntN(52)+r.IntN(2)*r.IntN(2)*r.IntN(300))
			for i := range b {
				b[i] = "ab\x00\xff"[r.IntN(4)]
			}
			return string(b)
		}
		var known []string
		for range 5000 {
			known = append(known, draw())
			text.Insert(known[len(known)-1], false)
		}
		var present, found int
		for range 500 {
			ss := make([]string, 1+r.IntN(Block))
			for i := range ss {
				ss[i] = known[r.IntN(len(known))]
				if r.IntN(3) == 0 {
					ss[i] = draw()
				}
			}
			var b block
			missed, got := text.probeInStages(&b, ss), &b.ids
			for i, s := range ss {
				h := text.hash(s)
				want := text.search(s, h)
				if fast.Kernels && s != "" && len(s) < long {
					probe := find49To254
					if isTiny(s) {
						probe = find1To16
					} else if hashing.Is17To48(s) {
						probe = find17To48
					}
					if id, single := probe(text, s); id != got[i] || single != h {
						t.Fatalf("%q alone has id %d and hash %x; in a block, %d and %x", s, id, single, got[i], h)
					}
				}
				if b.hashes[i] != h {
					t.Fatalf("%q hashes differently in a block", s)
				}
				if got[i] != want && got[i] != None || (got[i] == None) != (missed>>i&1 == 1) {
					t.Fatalf("%q has id %d, but probe gave %d and misses %b", s, want, got[i], missed)
				}
				if want != None {
					present++
				}
				if got[i] != None {
					found++
				}
			}
			if missed>>len(ss) != 0 {
				t.Fatalf("misses %b for %d strings", missed, len(ss))
			}
		}
		if found < present*98/100 {
			t.Errorf("found %d of %d", found, present)
		}
	})
}

// Under a constant hash, every string is compared with the one record.
func TestProbeComparesEveryByteAndTheLength(t *testing.T) {
	constant := knobs.Default
	constant.HashBits = 0
	defer knobs.Set(constant)()
	onEachPath(t, compareNearMisses)
}

func compareNearMisses(t *testing.T) {
	for n := range long + 2 {
		stored := make([]byte, n)
		text := NewText(Limits{})
		text.Insert(string(stored), false)
		ss := []string{string(stored), string(stored) + "\x00", string(stored[:n/2]) + "\x01"}
		for i := range stored {
			stored[i] = 1
			ss = append(ss, string(stored))
			stored[i] = 0
		}
		for start := 0; start < len(ss); start += Block {
			some := ss[start:min(start+Block, len(ss))]
			var b block
			missed, got := text.probeInStages(&b, some), &b.ids
			for i, s := range some {
				want := None
				if start+i == 0 {
					want = 0
				}
				if id, _ := text.Lookup(s); id != want || got[i] != want || (missed>>i&1 == 1) != (want == None) {
					t.Fatalf("%q has id %d alone, and %d in a block", s, id, got[i])
				}
			}
		}
	}
}
