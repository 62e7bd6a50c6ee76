package trie

import (
	"math/rand/v2"
	"slices"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// check verifies invariants 2 to 4 below a branch whose path is prefix.
func (b *branch[V]) check(t *testing.T, prefix uint64, shift uint) {
	if b == nil {
		return
	}
	if b.empty() || shift > 0 && b.soleBucket() != nil {
		t.Fatalf("the branch at %x should have been pruned", prefix)
	}
	for i := range uint(fanout) {
		path, bits := prefix|uint64(i)<<shift, shift+stepBits
		b.branch(i).check(t, path, bits)
		bucket := b.bucket(i)
		if len(bucket) > bucketMax && bits < hashBits {
			t.Fatalf("the bucket at %x holds %d slots", path, len(bucket))
		}
		for j, s := range bucket {
			if s.Hash&(1<<bits-1) != path || j > 0 && bucket[j-1].Hash > s.Hash {
				t.Fatalf("hash %x is misplaced in the bucket at %x", s.Hash, path)
			}
		}
	}
}

type model []Slot[int]

func (m model) find(hash uint64) model {
	return slices.DeleteFunc(slices.Clone(m), func(s Slot[int]) bool { return s.Hash != hash })
}

func (m model) check(t *testing.T, trie Trie[int]) {
	trie.root.check(t, 0, 0)
	var values []int
	for i, s := range m {
		values = append(values, s.Value)
		if i%50 == 0 && !slices.Equal(trie.Find(s.Hash), m.find(s.Hash)) {
			t.Fatalf("Find(%x) = %v, want %v", s.Hash, trie.Find(s.Hash), m.find(s.Hash))
		}
	}
	slices.Sort(values)
	if got := slices.Sorted(trie.All()); !slices.Equal(got, values) {
		t.Fatalf("All = %v, want %v", got, values)
	}
}

func TestFillAndDrainKeepsEveryVersion(t *testing.T) {
	const seed, steps = 1, 5000
	t.Log("seed", seed)
	for name, mask := range map[string]uint64{
		"good": 1<<64 - 1, "low bits": 0xfff, "high bits": 0xfff << 52, "four hashes": 0x11, "constant": 0,
	} {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, seed))
			var trie Trie[int]
			var m model
			past := map[Trie[int]]model{}
			for step := 0; step < steps || len(m) > 0; step++ {
				if op := rng.IntN(4); step < steps && (op < 2 || len(m) == 0) {
					hash := rng.Uint64() & mask
					trie, m = trie.Add(hash, step), append(m, Slot[int]{hash, step})
				} else {
					at := rng.IntN(len(m))
					s := m[at]
					if i := slices.Index(trie.Find(s.Hash), s); op == 2 {
						trie, m[at].Value = trie.Set(s.Hash, i, step), step
					} else {
						trie, m = trie.Delete(s.Hash, i), slices.Delete(m, at, at+1)
					}
				}
				if step%100 == 0 {
					past[trie] = slices.Clone(m)
				}
			}
			if trie.root != nil {
				t.Error("a drained trie still has a root")
			}
			for trie, m := range past {
				m.check(t, trie)
			}
		})
	}
}

func TestUnsharedSkipsWhatVersionsShare(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var before Trie[int]
	for i := range 10_000 {
		before = before.Add(rng.Uint64(), i)
	}
	got := slices.Collect(before.Add(rng.Uint64(), -1).Unshared(before))
	if !slices.Contains(got, -1) || len(got) > bucketMax+1 {
		t.Errorf("Unshared = %v, want -1 and at most its bucket", got)
	}
	for range before.All() {
		break // the runtime panics if the iterator carries on
	}
}
