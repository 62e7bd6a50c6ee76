package trie

import (
	"maps"
	"testing"

	"go.uber.org/goleak"

	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/testonly/seeded"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// check verifies invariants 2 to 4, and that spare room keeps nothing alive.
func (b *branch) check(t *testing.T, path uint64, shift uint) {
	if b == nil {
		return
	}
	if b.children == [fanout]typed.Ref{} || shift > 0 && b.soleBucket() != nil {
		t.Fatalf("a needless branch at bit %d", shift)
	}
	for i := range uint(fanout) {
		path, bucket := path<<stepBits|uint64(i), b.bucket(i)
		b.branch(i).check(t, path, shift+stepBits)
		for j, s := range bucket {
			if len(bucket) > bucketMax || s.Word>>(64-shift-stepBits) != path || j > 0 && bucket[j-1].Word|TagMask >= s.Word {
				t.Fatalf("slot %d of %d is out of place", j, len(bucket))
			}
		}
		if n := len(bucket); b.roomy&(1<<i) != 0 && n < roomFor(n) {
			if grown, _ := b.resized(Edit{}, i, n+1, n); grown[n].Ptr != nil {
				t.Fatal("a pointer is left in spare room")
			}
		}
	}
}

type state struct {
	trie Trie
	want map[uint64]Slot
}

func (s state) check(t *testing.T) {
	s.trie.root.check(t, 0, 0)
	n := 0
	s.trie.Unshared(Trie{}, func(slot Slot) bool { n++; return true })
	if n != len(s.want) {
		t.Fatalf("%d slots, want %d", n, len(s.want))
	}
	for hash, want := range s.want {
		if got := s.trie.Get(hash); got != want {
			t.Fatalf("Get(%#x) = %v, want %v", hash, got, want)
		}
	}
}

func TestEveryVersionAgreesWithAMap(t *testing.T) {
	rng := seeded.Rand(t)
	// The masks crowd hashes into long paths.
	for _, mask := range []uint64{1<<64 - 1, 0xfff, 0xf0000000000003ff, 0xff} {
		now, e := state{want: map[uint64]Slot{}}, Edit{Generation: 1}
		var kept []state
		var hashes []uint64
		const steps = 8000
		for i := range steps {
			s := Slot{Word: rng.Uint64() & mask}
			if grow := rng.IntN(4) > 0 == (i < steps/2); grow {
				s.Ptr = typed.To(new(int))
				now.want[s.Word&^TagMask], hashes = s, append(hashes, s.Word)
			} else if n := len(hashes); n > 0 {
				j := rng.IntN(n)
				s.Word, hashes[j], hashes = hashes[j], hashes[n-1], hashes[:n-1]
				delete(now.want, s.Word&^TagMask)
			}
			now.trie.Set(e, s)
			if now.trie.Get(s.Word).Ptr != s.Ptr {
				t.Fatalf("step %d did not take", i)
			}
			if rng.IntN(200) == 0 {
				kept = append(kept, state{now.trie, maps.Clone(now.want)})
				e = Edit{e.Generation + 1, rng.IntN(2) == 0}
			}
		}
		for _, s := range append(kept, now) {
			s.check(t)
		}
	}
}

func TestUnsharedCoversAChangeAndLittleElse(t *testing.T) {
	var before Trie
	rng := seeded.Rand(t)
	for range 20_000 {
		before.Set(Edit{1, true}, Slot{rng.Uint64(), typed.To(new(int))})
	}
	after, added := before, Slot{rng.Uint64(), typed.To(new(int))}
	after.Set(Edit{Generation: 2}, added)
	n, found := 0, false
	after.Unshared(before, func(s Slot) bool { n++; found = found || s == added; return true })
	if !found || n > bucketMax+1 {
		t.Errorf("%d slots were visited; the new one: %v", n, found)
	}
}
