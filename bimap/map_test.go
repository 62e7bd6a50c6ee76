package bimap_test

import (
	"errors"
	"iter"
	"maps"
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"weak"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

type (
	letterPair     = bimap.Pair[string, int]
	letterOverlap  = bimap.Overlap[string, int]
	letterConflict = bimap.ConflictError[string, int]
)

// letters returns a↔1 and b↔2.
func letters() *bimap.Map[string, int] {
	m := bimap.New[string, int]()
	m.ForcePut("a", 1)
	m.ForcePut("b", 2)
	return m
}

func zip[K, V any](keys []K, values []V) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for i := 0; i < len(keys) && yield(keys[i], values[i]); {
			i++
		}
	}
}

// pairReader is a Map or a Frozen.
type pairReader[K, V any] interface {
	Get(K) (V, bool)
	GetKey(V) (K, bool)
	GetBatch([]bimap.Result[V], []K) []bimap.Result[V]
	ContainsKey(K) bool
	ContainsValue(V) bool
	ContainsPair(K, V) bool
	Len() int
	All() iter.Seq2[K, V]
	Keys() iter.Seq[K]
	Values() iter.Seq[V]
}

func holdsPairs[K, V comparable](t *testing.T, m pairReader[K, V], want map[K]V) {
	t.Helper()
	keys, values := slices.Collect(m.Keys()), slices.Collect(m.Values())
	if got := maps.Collect(m.All()); !maps.Equal(got, want) || m.Len() != len(want) || len(keys) != len(want) || len(values) != len(want) {
		t.Fatalf("Len is %d, with %.200s; want %d pairs", m.Len(), m, len(want))
	}
	batch := m.GetBatch(make([]bimap.Result[V], 1), keys)[1:]
	for i, key := range keys {
		value, _ := m.Get(key)
		back, _ := m.GetKey(value)
		if value != want[key] || back != key || batch[i] != (bimap.Result[V]{Value: value, Found: true}) ||
			!m.ContainsKey(key) || !m.ContainsValue(values[i]) || !m.ContainsPair(key, value) {
			t.Fatalf("the reads disagree about %v and %v", key, want[key])
		}
	}
	if live, ok := m.(*bimap.Map[K, V]); ok {
		testkit.Audit(t, live)
	}
}

func TestPutFreesTheOldValue(t *testing.T) {
	m := letters()
	testkit.NoError(t, m.Put("a", 3))
	testkit.Equal(t, "1 is bound", m.ContainsValue(1), false)
	holdsPairs(t, m, map[string]int{"a": 3, "b": 2})
}

func TestADoubleCollision(t *testing.T) {
	m := letters()
	both := letterOverlap{ByKey: letterPair{"a", 1}, ByValue: letterPair{"b", 2}, KeyTaken: true, ValueTaken: true}
	err := m.Insert("a", 2)
	testkit.ErrorIs(t, "Insert", err, bimap.ErrDuplicateKey)
	testkit.ErrorIs(t, "Insert", err, bimap.ErrDuplicateValue)
	testkit.Equal[error](t, "Insert", err, &letterConflict{Refused: letterPair{"a", 2}, Overlap: both})

	var turned *bimap.ConflictError[int, string]
	if !errors.As(m.Inverse().Insert(2, "a"), &turned) || turned.ByKey.Value != "b" || turned.ByValue.Key != 1 {
		t.Errorf("the inverse's error is %v", turned)
	}
	testkit.Equal(t, "evicted", m.ForcePut("a", 2), both)
	holdsPairs(t, m, map[string]int{"a": 2})
}

func TestOfRacingInsertsOneSucceeds(t *testing.T) {
	testkit.EachSetting(t, func(t *testing.T) {
		for range testkit.Size(50) {
			m := bimap.NewWithHashers(testkit.Yielding[int](), testkit.Yielding[int]())
			var won atomic.Int32
			var inverses [4]*bimap.Map[int, int]
			testkit.Together(len(inverses), func(g int) {
				if inverses[g] = m.Inverse(); g%2 == 0 && m.Insert(1, 2) == nil || g%2 == 1 && inverses[g].Insert(2, 1) == nil {
					won.Add(1)
				}
			})
			if won.Load() != 1 || len(slices.Compact(inverses[:])) != 1 || m.Inverse().Inverse() != m {
				t.Fatalf("%d Inserts succeeded, or the inverses differ", won.Load())
			}
			holdsPairs(t, m, map[int]int{1: 2})
		}
	})
}

func TestPutKeepsTheNewSpelling(t *testing.T) {
	m := bimap.NewWithHashers(testkit.Caseless{}, testkit.Caseless{})
	testkit.NoError(t, m.Insert("key", "value"))
	testkit.ErrorIs(t, "Insert", m.Insert("KEY", "VALUE"), bimap.ErrDuplicateKey)
	testkit.NoError(t, m.Put("Key", "Value"))
	holdsPairs(t, m, map[string]string{"Key": "Value"})
	m.Inverse().ForcePut("VALUE", "KEY")
	holdsPairs(t, m, map[string]string{"KEY": "VALUE"})
	testkit.Equal(t, "ContainsPair, then DeletePair", m.ContainsPair("key", "value") && m.DeletePair("key", "value"), true)
}

func TestNaNIsRefusedOnEitherSide(t *testing.T) {
	for _, p := range [][2]float64{{math.NaN(), 1}, {1, math.NaN()}} {
		var m bimap.Map[float64, float64]
		batch := zip([]float64{5, p[0]}, []float64{6, p[1]})
		_, collectErr := bimap.Collect(batch)
		_, _, computeErr := m.Compute(p[0], func(float64, bool) (float64, bimap.Op) { return p[1], bimap.Store })
		_, _, absentErr := m.ComputeIfAbsent(p[0], func() (float64, error) { return p[1], nil })
		for name, err := range map[string]error{
			"Insert": m.Insert(p[0], p[1]), "Put": m.Put(p[0], p[1]), "InsertAll": m.InsertAll(batch),
			"Collect": collectErr, "Compute": computeErr, "ComputeIfAbsent": absentErr,
			"ForcePut":         testkit.Panic(func() { m.ForcePut(p[0], p[1]) }),
			"ForcePutIfAbsent": testkit.Panic(func() { m.ForcePutIfAbsent(p[0], p[1]) }),
		} {
			testkit.ErrorIs(t, name, err, bimap.ErrNaN)
		}
		holdsPairs(t, &m, nil)
	}
}

func TestAnUnhashableValueChangesNothing(t *testing.T) {
	var m bimap.Map[int, any]
	m.ForcePut(1, nil)
	testkit.ErrorNames(t, "ForcePut", testkit.Panic(func() { m.ForcePut(1, []int{}) }), "[]int")
	testkit.ErrorNames(t, "InsertAll", testkit.Panic(func() { _ = m.InsertAll(zip([]int{2, 3}, []any{2, []int{}})) }), "[]int")
	testkit.ErrorNames(t, "decode", m.UnmarshalJSON([]byte(`{"2":2,"3":[]}`)), "comparable")
	holdsPairs(t, &m, map[int]any{1: nil})
}

func TestAComputeFromTheOtherSideIsAPlainWrite(t *testing.T) {
	var m bimap.Map[int, int]
	m.ForcePut(1, 1)
	var seen []int
	_, _, err := m.Compute(1, func(old int, _ bool) (int, bimap.Op) {
		if seen = append(seen, old); len(seen) == 1 {
			testkit.Start(t, func() {
				_, _, _ = m.Inverse().Compute(1, func(int, bool) (int, bimap.Op) { return 2, bimap.Store })
			})()
		}
		return 3, bimap.Store
	})
	testkit.Equal(t, "values seen, and error", []any{seen, err}, []any{[]int{1, 0}, nil})
	holdsPairs(t, &m, map[int]int{1: 3, 2: 1})
}

func TestEvictedAndRefusedPairsCanBeCollected(t *testing.T) {
	type blob [32]byte
	testkit.EachSetting(t, func(t *testing.T) {
		var m bimap.Map[*blob, *blob]
		var gone []weak.Pointer[blob]
		doomed := func() *blob { b := new(blob); gone = append(gone, weak.Make(b)); return b }
		key, value, mate := new(blob), new(blob), doomed()
		testkit.NoError(t, m.InsertAll(zip([]*blob{key, doomed(), mate, new(blob)}, []*blob{doomed(), value, doomed(), new(blob)})))
		m.Freeze()
		m.ForcePut(key, value)
		m.Delete(mate)
		testkit.ErrorIs(t, "Put", m.Put(doomed(), value), bimap.ErrDuplicateValue)
		testkit.ErrorIs(t, "InsertAll", m.InsertAll(zip([]*blob{doomed(), key}, []*blob{doomed(), doomed()})), bimap.ErrDuplicateKey)
		runtime.GC()
		if i := slices.IndexFunc(gone, func(p weak.Pointer[blob]) bool { return p.Value() != nil }); i >= 0 || m.Len() != 2 {
			t.Errorf("object %d is still reachable among %d pairs", i, m.Len())
		}
	})
}

func TestHalfABatchChangesNothing(t *testing.T) {
	m := letters()
	batch := func(key string, value int) iter.Seq2[string, int] {
		return zip([]string{"x", "y", key, "a"}, []int{10, 11, value, 1})
	}
	testkit.ErrorNames(t, "a key of the map", m.InsertAll(batch("b", 12)), `key "b" is bound to 2`)
	testkit.ErrorNames(t, "a value of the map", m.InsertAll(batch("z", 2)), `value 2 belongs to "b"`)
	testkit.ErrorNames(t, "the first key", m.InsertAll(batch("x", 12)), `key "x" is bound to 10`)
	testkit.ErrorNames(t, "the first value", m.InsertAll(batch("z", 10)), `value 10 belongs to "x"`)
	testkit.ErrorIs(t, "panic", testkit.Panic(func() {
		_ = m.InsertAll(func(yield func(string, int) bool) { yield("x", 10); panic(testkit.ErrPlanted) })
	}), testkit.ErrPlanted)
	holdsPairs(t, m, map[string]int{"a": 1, "b": 2})

	collected, err := bimap.Collect(batch("z", 10))
	testkit.Equal(t, "Collect", collected == nil && errors.Is(err, bimap.ErrDuplicateValue), true)
}

func TestALargeBatchFinishesAtomicallyAmongWriters(t *testing.T) {
	numbers := make([]int, testkit.Size(100_000))
	for i := range numbers {
		numbers[i] = i + 1
	}
	var m bimap.Map[int, int]
	var done atomic.Bool
	var writes atomic.Int64
	testkit.Together(3, func(g int) {
		if g == 0 {
			defer done.Store(true)
			for writes.Load() == 0 {
				runtime.Gosched()
			}
			testkit.ErrorIs(t, "InsertAll", m.InsertAll(zip(numbers, numbers)), nil)
			return
		}
		for i := 0; !done.Load(); i++ {
			m.ForcePut(-i%100, -i%101)
			writes.Add(1)
			first, second := 1+i%len(numbers), 1+i%100_000*7919%len(numbers)
			if m.ContainsKey(first) && !m.ContainsValue(second) {
				t.Errorf("key %d is there without value %d", first, second)
			}
			runtime.Gosched()
		}
	})
	m.DeleteFunc(func(key, _ int) bool { return key <= 0 })
	testkit.Equal(t, "Len", m.Len(), len(numbers))
	testkit.Audit(t, &m)
}

func TestDecodingLosesNoPairSilently(t *testing.T) {
	const doc = `{"a":1,"b":2,"c":2}`
	var m bimap.Map[string, int]
	var f bimap.Frozen[string, int]
	for _, err := range []error{m.UnmarshalJSON([]byte(doc)), f.UnmarshalJSON([]byte(doc))} {
		testkit.ErrorIs(t, doc, err, bimap.ErrDuplicateValue)
		testkit.ErrorNames(t, doc, err, `"b"`, `"c"`, "2")
	}
	holdsPairs(t, &m, nil)
	holdsPairs(t, &f, nil)

	testkit.NoError(t, f.UnmarshalJSON([]byte(`{"b":2,"a":1}`)))
	testkit.ErrorNames(t, "a second time", f.UnmarshalJSON([]byte(`{"c":3}`)), "not empty")
	holdsPairs(t, f.Inverse(), map[int]string{1: "a", 2: "b"})
	testkit.ErrorIs(t, "a value that the map holds", letters().UnmarshalJSON([]byte(`{"c":1}`)), bimap.ErrDuplicateValue)
}
