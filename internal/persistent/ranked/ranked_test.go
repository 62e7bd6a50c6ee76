package ranked

import (
	"slices"
	"testing"

	"go.uber.org/goleak"

	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/persistent/trie"
	"github.com/tandem/tandem/internal/testonly/seeded"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// check verifies the counts and invariants 2 and 3. It returns the items beneath n,
// its height, and the number of nodes.
func (n *node) check(t *testing.T, root, noted bool) (items []Item, height, nodes int) {
	if n == nil {
		return nil, 0, 1
	}
	if n.size() > n.max() || !root && n.size() <= n.max()/4 || n.size() <= one(n.inner()) {
		t.Fatalf("a node of %d items, of at most %d", n.size(), n.max())
	}
	if !n.inner() {
		return n.items(), 0, 1
	}
	for i, child := range n.items() {
		beneath, h, m := n.child(i).check(t, false, noted)
		if int(child.Word) != len(beneath) || i > 0 && h+1 != height || noted && n.firsts()[i] != beneath[0] {
			t.Fatalf("child %d has a wrong count, height or note", i)
		}
		items, height, nodes = append(items, beneath...), h+1, nodes+m
	}
	return items, height, nodes + 1
}

// state is one version of each structure, and of the slices that they stand for.
type state struct {
	tree     Tree
	sequence Sequence
	log      Log
	placed   []Item
	sorted   []Item
}

func (s *state) check(t *testing.T) {
	inTree, _, _ := s.tree.root.check(t, true, true)
	inSequence, _, nodes := s.sequence.Items.root.check(t, true, false)
	if !slices.Equal(inTree, s.sorted) || !slices.Equal(inSequence, s.placed) || s.tree.Len() != len(s.sorted) {
		t.Fatal("the items differ")
	}
	links := 0
	s.sequence.links.Unshared(trie.Trie{}, func(Item) bool { links++; return true })
	if want := len(s.placed) + nodes - 1; links != want {
		t.Fatalf("%d links, want %d", links, want)
	}
	var logged []typed.Ref
	for i := 0; len(s.log.Chunk(i)) > 0; i++ {
		logged = append(logged, s.log.Chunk(i)...)
	}
	if len(logged) != len(s.sorted) || s.log.Len() != len(s.sorted) {
		t.Fatalf("the log has %d, says %d, and should have %d", len(logged), s.log.Len(), len(s.sorted))
	}
	for pos, want := range s.sorted {
		found, at := s.tree.Search(want.Word, nil)
		_, after := s.tree.Search(want.Word, func(typed.Ref) bool { return false })
		if found != want || at != pos || after != pos+1 || s.tree.At(pos) != want || logged[pos] != want.Ptr ||
			s.sequence.Position(s.placed[pos].Word) != pos {
			t.Fatalf("position %d is wrong", pos)
		}
	}
}

func TestEveryVersionAgreesWithASlice(t *testing.T) {
	rng := seeded.Rand(t)
	var s state
	var kept []state
	e := Edit{Generation: 1}
	const steps = 30_000
	for serial := uint64(1); serial < steps || len(s.placed) > 0; serial++ {
		item := Item{Word: serial, Ptr: typed.To(new(int))}
		pos := [...]int{0, len(s.placed), rng.IntN(len(s.placed) + 1)}[min(rng.IntN(6), 2)]
		if grow := rng.IntN(4) > 0 == (serial < steps/2); grow || len(s.placed) == 0 {
			s.tree.Insert(e, len(s.sorted), item)
			s.log.Append(e, serial, item.Ptr)
			s.sequence.Insert(e, pos, item)
			s.placed, s.sorted = slices.Insert(s.placed, pos, item), append(s.sorted, item)
			continue
		}
		pos = min(pos, len(s.placed)-1)
		old := s.placed[pos]
		_, at := s.tree.Search(old.Word, nil)
		item.Word = old.Word
		if rng.IntN(8) == 0 {
			s.tree.Set(e, at, item)
			s.sequence.Replace(e, item)
			s.placed[pos], s.sorted[at] = item, item
		} else {
			s.tree.Delete(e, at)
			s.sequence.Delete(e, pos)
			s.placed, s.sorted, item.Ptr = slices.Delete(s.placed, pos, pos+1), slices.Delete(s.sorted, at, at+1), nil
		}
		s.log.Replace(e, old.Word, old.Ptr, item.Ptr)
		if rng.IntN(400) == 0 {
			kept = append(kept, state{s.tree, s.sequence, s.log, slices.Clone(s.placed), slices.Clone(s.sorted)})
			e = Edit{Generation: e.Generation + 1, Roomy: rng.IntN(2) == 0}
		}
	}
	for _, s := range append(kept, s) {
		s.check(t)
	}
}

func TestASparseLogGivesItsChunksBack(t *testing.T) {
	var l Log
	e, items := Edit{Generation: 1}, make([]int, 1600)
	for i := range items {
		l.Append(e, uint64(i), typed.To(&items[i]))
	}
	for i := range slices.Backward(items) {
		if i%16 != 0 {
			l.Replace(e, uint64(i), typed.To(&items[i]), nil)
		}
	}
	if n := l.chunks.Len(); n > l.Len()/4 {
		t.Errorf("%d chunks hold %d pointers", n, l.Len())
	}
}
