package intern_test

import (
	"math"
	"slices"
	"testing"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

// batchesMatchSingleCalls draws from some values, truncating now and then.
func batchesMatchSingleCalls[T comparable](t *testing.T, value func(int) T) {
	rng := testkit.Rand(t)
	var batched, single intern.LocalOf[T]
	for range 200 {
		want, values := []uint32{7}, make([]T, rng.IntN(200))
		for i := range values {
			values[i] = value(rng.IntN(1 + rng.IntN(500)))
			want = append(want, single.Insert(values[i]))
		}
		testkit.Equal(t, "ids", batched.InsertBatch([]uint32{7}, values), want)
		if rng.IntN(5) == 0 {
			n := rng.IntN(single.Len()+1) * rng.IntN(2)
			batched.Truncate(n)
			single.Truncate(n)
		}
	}
}

func TestALocalBatchIsItsCallsInOrder(t *testing.T) {
	testkit.EachSetting(t, func(t *testing.T) {
		batchesMatchSingleCalls(t, func(i int) int64 { return int64(i) << 30 })
		batchesMatchSingleCalls(t, func(i int) int32 { return int32(-i) })
		batchesMatchSingleCalls(t, func(i int) float64 { return float64(i) })
		batchesMatchSingleCalls(t, func(i int) [2]int32 { return [2]int32{int32(i % 2), int32(i / 2)} })
		type padded struct {
			n uint64
			_ struct{}
		}
		batchesMatchSingleCalls(t, func(i int) padded { return padded{n: uint64(i)} })
		batchesMatchSingleCalls(t, func(i int) string { return cacheKey(i, 5) })
	})
	var numbers intern.LocalOf[uint32]
	numbers.Insert(100)
	column := []uint32{100, 200, 300, 200}
	testkit.Equal(t, "a column numbered in place", numbers.InsertBatch(column[:0], column), []uint32{0, 1, 2, 1})
	testkit.Equal(t, "its values", numbers.Values(), []uint32{100, 200, 300})

	var l intern.Local
	testkit.Equal(t, "strings", l.InsertBatch([]uint32{7}, []string{"a", "", "a"}), []uint32{7, 0, 1, 0})
}

func TestARefusedLocalBatchChangesNothing(t *testing.T) {
	var l intern.LocalOf[[1]float64]
	l.Insert([1]float64{1})
	err := testkit.Panic(func() { l.InsertBatch(nil, [][1]float64{{2}, {math.NaN()}}) })
	testkit.ErrorIs(t, "NaN", err, intern.ErrNaN)
	testkit.ErrorIs(t, "NaN", err, concurrent.ErrNaN)
	testkit.Equal(t, "values", l.Values(), [][1]float64{{1}})
	testkit.Equal(t, "the next id", l.Insert([1]float64{3}), 1)
}

func TestGrowMakesRoomForMore(t *testing.T) {
	words := testkit.Words(40_000)
	for _, before := range []int{0, 5, 20_000} {
		var l intern.Local
		var of intern.LocalOf[string]
		l.InsertBatch(nil, words[:before])
		of.InsertBatch(nil, words[:before])
		l.Grow(len(words) - before)
		of.Grow(len(words) - before)
		first, firstOf := l.Clone(), of.Clone()
		tables := []struct {
			l  *intern.Local
			of *intern.LocalOf[string]
		}{{first, firstOf}, {&l, &of}}
		// The first run only warms up, and so takes the clones.
		testkit.Equal(t, "allocations", testing.AllocsPerRun(1, func() {
			for _, w := range words {
				tables[0].l.Insert(w)
				tables[0].of.Insert(w)
			}
			tables = tables[1:]
		}), 0)
		testkit.Equal(t, "strings", l.Strings(), words)
		testkit.Equal(t, "values", of.Values(), words)
	}
	testkit.ErrorNames(t, "negative", testkit.Panic(func() { new(intern.Local).Grow(-1) }), "Local.Grow(-1)")
	testkit.ErrorNames(t, "negative", testkit.Panic(func() { new(intern.LocalOf[int]).Grow(-1) }), "LocalOf.Grow(-1)")
	one := new(intern.Local)
	one.Insert("a")
	testkit.ErrorIs(t, "too many", testkit.Panic(func() { one.Grow(math.MaxInt) }), intern.ErrFull)
}

func TestALocalCloneIsIndependent(t *testing.T) {
	for _, before := range [][]string{{}, {"a", "b"}} {
		var l intern.Local
		var of intern.LocalOf[string]
		for _, s := range before {
			l.InsertBytes([]byte(s))
			of.Insert(s)
		}
		clone, cloneOf := l.Clone(), of.Clone()
		l.InsertBytes([]byte("old"))
		clone.InsertBytes([]byte("new"))
		of.Insert("old")
		cloneOf.Insert("new")
		holds(t, &l, slices.Concat(before, []string{"old"}))
		holds(t, &of, slices.Concat(before, []string{"old"}))
		l.Reset()
		of.Reset()
		holds(t, clone, slices.Concat(before, []string{"new"}))
		holds(t, cloneOf, slices.Concat(before, []string{"new"}))
	}
}
