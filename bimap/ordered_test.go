package bimap_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/tandem/tandem/bimap"
)

func TestOrderedRangesOnBothSides(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, o := bimap.NewOrdered[int, int](), indexedOracle{}
		for _, p := range rapid.SliceOf(rapid.Custom(indexedDraw)).Draw(t, "pairs") {
			_, taken := o.get(p.Key)
			if !taken {
				o.forcePut(p)
			}
			indexedWant(t, "ForcePutIfAbsent", m.ForcePutIfAbsent(p.Key, p.Value), !taken)
		}
		if rapid.Bool().Draw(t, "inverse") {
			m = m.Inverse()
			for i, p := range o.pairs {
				o.pairs[i] = indexedPair{Key: p.Value, Value: p.Key}
			}
		}
		all := slices.SortedFunc(slices.Values(o.pairs), func(a, b indexedPair) int { return cmp.Compare(a.Key, b.Key) })
		indexedWant(t, "All", indexedList(m.All()), all)

		var r bimap.OrderedRange[int, int]
		want, narrow := all, []func(int) bimap.OrderedRange[int, int]{m.AtLeast, m.Above, m.AtMost, m.Below}
		for range rapid.IntRange(1, 3).Draw(t, "bounds") {
			edge, key := rapid.IntRange(0, 3).Draw(t, "edge"), indexedDraw(t).Key
			r = narrow[edge](key)
			narrow = []func(int) bimap.OrderedRange[int, int]{r.AtLeast, r.Above, r.AtMost, r.Below}
			want = indexedWithout(want, func(p indexedPair) bool { return []bool{p.Key < key, p.Key <= key, p.Key > key, p.Key >= key}[edge] })
		}
		indexedWant(t, "range", indexedList(r.All()), want)
		indexedWant(t, "Len", r.Len(), len(want))
		first, last := "0 0 false", "0 0 false"
		if n := len(want); n > 0 {
			first, last = fmt.Sprint(want[0].Key, want[0].Value, true), fmt.Sprint(want[n-1].Key, want[n-1].Value, true)
		}
		indexedWant(t, "First", fmt.Sprint(r.First()), first)
		indexedWant(t, "Last", fmt.Sprint(r.Last()), last)
		slices.Reverse(want)
		indexedWant(t, "Backward", indexedList(r.Backward()), want)

		before := m.Snapshot()
		indexedWant(t, "DeleteRange", m.DeleteRange(r), len(want))
		indexedWant(t, "the rest", indexedList(m.All()), indexedWithout(all, func(p indexedPair) bool { return slices.Contains(want, p) }))
		indexedWant(t, "Len of the live range", r.Len(), 0)
		indexedWant(t, "snapshot", indexedList(before.All()), all)
		indexedWant(t, "Equal", before.Equal(m.Snapshot()), len(want) == 0)
	})
}

func TestOrderedRangesDoNotShareBounds(t *testing.T) {
	m := bimap.NewOrdered[float64, int]()
	for i := range 10 {
		m.ForcePut(float64(i), i)
	}
	base := m.AtLeast(1).AtLeast(2).AtLeast(3)
	low, high := base.Below(5), base.Above(5)
	indexedWant(t, "lengths", []int{low.Len(), high.Len(), m.AtLeast(math.NaN()).Len()}, []int{2, 4, 0})
	var zero bimap.OrderedRange[float64, int]
	indexedWant(t, "the zero range", []int{zero.Len(), len(indexedList(zero.All())), m.DeleteRange(zero)}, []int{0, 0, 0})
}

func TestOrderedByFunctionsKeepsTheNewSpelling(t *testing.T) {
	fold := func(a, b string) int { return cmp.Compare(strings.ToLower(a), strings.ToLower(b)) }
	m := bimap.NewOrderedFunc(fold, func(a, b int) int { return cmp.Compare(b, a) })
	m.ForcePut("B", 1)
	m.ForcePut("a", 2)
	indexedWantError(t, m.Insert("b", 3), bimap.ErrDuplicateKey)
	indexedWantError(t, m.Put("A", 2), nil)
	indexedWant(t, "Keys", slices.Collect(m.Keys()), []string{"A", "B"})
	indexedWant(t, "Values", slices.Collect(m.Snapshot().Inverse().Values()), []string{"A", "B"})
	indexedWant(t, "ends", fmt.Sprintln(m.First())+fmt.Sprintln(m.Last()), "A 2 true\nB 1 true\n")
	indexedWant(t, "Contains", []bool{m.ContainsKey("b"), m.ContainsValue(1), m.ContainsValue(3)}, []bool{true, true, false})

	snapshot := m.Snapshot()
	fork := snapshot.Fork()
	indexedWant(t, "DeleteValue", fmt.Sprintln(fork.DeleteValue(1)), "B true\n")
	indexedWant(t, "lengths", []int{m.Len(), snapshot.Len(), fork.Len()}, []int{2, 2, 1})
}

func TestOrderedZeroValueNeedsANaturalOrder(t *testing.T) {
	var named bimap.Ordered[time.Duration, uint8]
	indexedWantError(t, json.Unmarshal([]byte(`{"10":1,"-1":3,"9":2}`), &named), nil)
	indexedWant(t, "Backward", fmt.Sprint(indexedList(named.Backward())), "[{10ns 1} {9ns 2} {-1ns 3}]")

	var m bimap.Ordered[time.Time, int]
	_, err := json.Marshal(&m)
	for _, complaint := range []any{err, json.Unmarshal([]byte(`{}`), &m), indexedPanic(func() { m.Len() })} {
		if !strings.Contains(fmt.Sprint(complaint), "NewOrderedFunc") {
			t.Errorf("got %v, want a word of NewOrderedFunc", complaint)
		}
	}
}
