package concurrent_test

import (
	"maps"
	"math"
	"testing"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/testkit"
)

func TestComparingValuesFollowsSyncMap(t *testing.T) {
	var m concurrent.Map[string, any]
	testkit.Equal(t, "a missing key matches nil", m.CompareAndSwap("a", nil, 1) || m.CompareAndDelete("a", nil), false)
	m.Store("a", math.NaN())
	testkit.Equal(t, "NaN matches NaN", m.CompareAndDelete("a", math.NaN()), false)
	m.Store("a", []int{1})
	testkit.ErrorNames(t, "CompareAndSwap", testkit.Panic(func() { m.CompareAndSwap("a", []int{1}, 2) }), "[]int")
	testkit.ErrorNames(t, "CompareAndDelete", testkit.Panic(func() { m.CompareAndDelete("a", []int{1}) }), "[]int")
	testkit.Equal(t, "entries", maps.Collect(m.All()), map[string]any{"a": []int{1}})
}

func TestEveryStoreRefusesNaN(t *testing.T) {
	var m concurrent.Map[float64, int]
	testkit.ErrorIs(t, "Swap", testkit.Panic(func() { m.Swap(math.NaN(), 1) }), concurrent.ErrNaN)
	testkit.ErrorIs(t, "LoadOrStore", testkit.Panic(func() { m.LoadOrStore(math.NaN(), 1) }), concurrent.ErrNaN)
	testkit.Equal(t, "Len", m.Len(), 0)
}

func TestDecodingReplacesAValueAsForAGoMap(t *testing.T) {
	var m concurrent.Map[string, int]
	m.Store("a", 1)
	testkit.NoError(t, m.UnmarshalJSON([]byte(`{"a":2,"b":2}`)))
	testkit.Equal(t, "entries", maps.Collect(m.All()), map[string]int{"a": 2, "b": 2})
}
