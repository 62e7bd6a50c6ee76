package bimap_test

import (
	"maps"
	"math"
	"testing"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

func TestReplaceLeavesOnlyTheNewPairsOnBothSides(t *testing.T) {
	m := letters()
	inverse := m.Inverse()
	testkit.NoError(t, m.Replace(zip([]string{"b", "c"}, []int{1, 3})))
	holdsPairs(t, inverse, map[int]string{1: "b", 3: "c"})
	testkit.NoError(t, inverse.Replace(zip([]int{7}, []string{"z"})))
	holdsPairs(t, m, map[string]int{"z": 7})
	testkit.NoError(t, m.Replace(m.All()))
	holdsPairs(t, m, map[string]int{"z": 7})
	testkit.NoError(t, m.Replace(zip[string, int](nil, nil)))
	holdsPairs(t, m, nil)
}

func TestAFailedReplaceChangesNothing(t *testing.T) {
	m := letters()
	testkit.Equal(t, "error", m.Replace(zip([]string{"a", "y", "z"}, []int{2, 5, 5})), error(&letterConflict{
		Refused: letterPair{"z", 5}, Overlap: letterOverlap{ByValue: letterPair{"y", 5}, ValueTaken: true},
	}))
	testkit.ErrorIs(t, "panic", testkit.Panic(func() {
		_ = m.Replace(func(yield func(string, int) bool) { yield("z", 9); panic(testkit.ErrPlanted) })
	}), testkit.ErrPlanted)
	holdsPairs(t, m, map[string]int{"a": 1, "b": 2})

	var floats bimap.Map[string, float64]
	testkit.ErrorIs(t, "NaN", floats.Replace(zip([]string{"a"}, []float64{math.NaN()})), bimap.ErrNaN)
}

func TestReplaceKeepsTheHashers(t *testing.T) {
	m := bimap.NewWithHashers[string, int](testkit.Caseless{}, nil)
	testkit.ErrorIs(t, "two spellings", m.Inverse().Replace(zip([]int{1, 2}, []string{"a", "A"})), bimap.ErrDuplicateValue)
	testkit.NoError(t, m.Inverse().Replace(zip([]int{1}, []string{"a"})))
	testkit.Equal(t, "found", m.ContainsPair("A", 1), true)
}

func TestALoopThatAReplaceOvertakesSeesOnlyTheOldPairs(t *testing.T) {
	m, seen := letters(), map[string]int{}
	for key, value := range m.All() {
		seen[key] = value
		testkit.NoError(t, m.Replace(maps.All(map[string]int{"a": 2, "b": 1, "c": 3})))
	}
	testkit.Equal(t, "pairs", seen, map[string]int{"a": 1, "b": 2})
}

func TestEqualCountsNilAsEmpty(t *testing.T) {
	var none *bimap.Map[string, int]
	var frozen *bimap.Frozen[string, int]
	empty, swapped := bimap.New[string, int](), letters()
	testkit.NoError(t, swapped.Replace(zip([]string{"a", "b"}, []int{2, 1})))
	testkit.Equal(t, "equal", []bool{letters().Equal(letters()), none.Equal(nil), none.Equal(empty), empty.Equal(nil), frozen.Equal(empty.Freeze())},
		[]bool{true, true, true, true, true})
	testkit.Equal(t, "unequal", []bool{letters().Equal(swapped), letters().Equal(nil), none.Equal(swapped), swapped.Freeze().Equal(nil)},
		[]bool{false, false, false, false})
}
