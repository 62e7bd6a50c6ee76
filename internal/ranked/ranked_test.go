package ranked

import (
	"math/rand/v2"
	"slices"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type item struct{ serial, version int }

func (i item) Serial() uint64 { return uint64(i.serial) }

// check verifies sizes and invariant 2.
func (n *node[E]) check(t *testing.T) {
	if n == nil {
		return
	}
	l, r := n.left.weight(), n.right.weight()
	if n.weight() != l+r || l > maxImbalance*r || r > maxImbalance*l {
		t.Fatalf("a node of weight %d has children of %d and %d", n.weight(), l, r)
	}
	n.left.check(t)
	n.right.check(t)
}

// state is one version of each structure, and of the slices that they stand for.
type state struct {
	sequence     Sequence[item]
	log          Log[item]
	placed, aged []item
}

func (s state) check(t *testing.T, rng *rand.Rand) {
	tree := s.sequence.Items()
	tree.root.check(t)
	for i, want := range s.placed {
		if tree.At(i) != want || s.sequence.Position(want) != i {
			t.Fatalf("At(%d) = %v and Position(%v) = %d", i, tree.At(i), want, s.sequence.Position(want))
		}
	}
	if links := len(slices.Collect(s.sequence.parents.All())); links > len(s.placed) {
		t.Fatalf("%d parent links remain for %d items", links, len(s.placed))
	}
	lo := rng.IntN(len(s.placed) + 1)
	hi := lo + rng.IntN(len(s.placed)-lo+1)
	backward := slices.Collect(tree.Backward(lo, hi))
	slices.Reverse(backward)
	if want := s.placed[lo:hi]; !slices.Equal(slices.Collect(tree.Forward(lo, hi)), want) || !slices.Equal(backward, want) {
		t.Fatalf("positions %d to %d are not %v", lo, hi, want)
	}
	if got := slices.Collect(s.log.All()); !slices.Equal(got, s.aged) || s.log.Len() != len(got) {
		t.Fatalf("the log of length %d is %v, want %v", s.log.Len(), got, s.aged)
	}
}

func TestFillAndDrainKeepsEveryVersion(t *testing.T) {
	const seed, steps = 1, 3000
	t.Log("seed", seed)
	rng := rand.New(rand.NewPCG(seed, seed))
	for _, pick := range []func(n int) int{
		rng.IntN, func(int) int { return 0 }, func(n int) int { return n - 1 }, func(n int) int { return n / 2 },
	} {
		var s state
		var past []state
		for step := 0; step < steps || len(s.placed) > 0; step++ {
			if op := rng.IntN(4); step < steps && (op < 2 || len(s.placed) == 0) {
				i, added := pick(len(s.placed)+1), item{step, 0}
				s = state{s.sequence.Insert(i, added), s.log.Append(added), slices.Insert(s.placed, i, added), append(s.aged, added)}
			} else if i := pick(len(s.placed)); op == 2 {
				changed := item{s.placed[i].serial, step}
				s.aged[slices.Index(s.aged, s.placed[i])], s.placed[i] = changed, changed
				s.sequence, s.log = s.sequence.Replace(changed), s.log.Replace(changed)
			} else {
				j := slices.Index(s.aged, s.placed[i])
				s = state{s.sequence.Delete(i), s.log.Delete(s.placed[i]), slices.Delete(s.placed, i, i+1), slices.Delete(s.aged, j, j+1)}
			}
			if step%50 == 0 {
				past = append(past, state{s.sequence, s.log, slices.Clone(s.placed), slices.Clone(s.aged)})
			}
		}
		for _, s := range append(past, s) {
			s.check(t, rng)
		}
	}
}

func TestSearchAndFind(t *testing.T) {
	var evens Tree[int]
	for i := range 50 {
		evens = evens.Insert(i, 2*i)
	}
	for want := range 100 {
		if got := evens.Search(func(n int) bool { return n >= want }); got != (want+1)/2 {
			t.Errorf("Search for %d = %d", want, got)
		}
		if got, ok := evens.Find(func(n int) int { return n - want }); ok != (want%2 == 0) || ok && got != want {
			t.Errorf("Find(%d) = %d, %t", want, got, ok)
		}
	}
}
