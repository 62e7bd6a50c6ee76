package contract_test

import (
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

// writes is each way to give a key a value. An error becomes a panic.
func writes[K comparable](m liveMap[K, int], key K) map[string]func() {
	return map[string]func(){
		"Store":           func() { m.Store(key, 9) },
		"Compute":         func() { m.Compute(key, func(int, bool) (int, concurrent.Op) { return 9, concurrent.Store }) },
		"ComputeIfAbsent": func() { must(m.ComputeIfAbsent(key, func() (int, error) { return 9, nil })) },
	}
}

func refusesNaN[K comparable](nan K) func(*testing.T) {
	return func(t *testing.T) {
		eachMap(t, func(t *testing.T, m liveMap[K, int]) {
			m.Store(*new(K), 1)
			for name, write := range writes(m, nan) {
				testkit.ErrorIs(t, name, testkit.Panic(write), concurrent.ErrNaN)
			}
			_, _, err := m.ComputeIfAbsent(nan, nil)
			testkit.ErrorIs(t, "ComputeIfAbsent", err, concurrent.ErrNaN)
			_, loaded := m.Load(nan)
			_, computed := m.ComputeIfPresent(nan, nil)
			testkit.Equal(t, "found", loaded || computed, false)
			m.Delete(nan)
			holds(t, m, map[K]int{*new(K): 1})
		})
	}
}

func TestNaNKeysAreRefused(t *testing.T) {
	nan := math.NaN()
	t.Run("float64", refusesNaN(nan))
	t.Run("float32", refusesNaN(float32(nan)))
	t.Run("complex", refusesNaN(complex(1, nan)))
	t.Run("struct", refusesNaN(struct{ x, y float32 }{1, float32(nan)}))
	t.Run("array", refusesNaN([1]float64{nan}))
	t.Run("interface", refusesNaN[any](nan))
}

func TestBothZerosAreOneKey(t *testing.T) {
	eachMap(t, func(t *testing.T, m liveMap[float64, int]) {
		m.Store(0, 1)
		m.Store(math.Copysign(0, -1), 2)
		holds(t, m, map[float64]int{0: 2})
	})
}

func TestAnUnhashableKeyPanicsAndChangesNothing(t *testing.T) {
	eachMap(t, func(t *testing.T, m liveMap[any, int]) {
		m.Store(nil, 1)
		for name, write := range writes[any](m, []int{1}) {
			testkit.ErrorNames(t, name, testkit.Panic(write), "[]int")
		}
		m.Store("next", 9)
		holds(t, m, map[any]int{nil: 1, "next": 9})
	})
}

// distinct checks that each of the keys is a key of its own, and can be removed.
func distinct[K comparable](keys ...K) func(*testing.T) {
	return func(t *testing.T) {
		testkit.EachSetting(t, func(t *testing.T) {
			eachMap(t, func(t *testing.T, m liveMap[K, int8]) {
				want := map[K]int8{}
				for i, key := range keys {
					want[key] = int8(i)
					m.Store(key, int8(i))
				}
				for _, key := range keys {
					holds(t, m, want)
					m.Delete(key)
					delete(want, key)
				}
				holds(t, m, want)
			})
			var d intern.DupIndexerOf[K]
			for range 2 {
				for i, key := range keys {
					testkit.Equal(t, "id", d.Insert(key), uint32(i))
				}
			}
			testkit.Equal(t, "values", d.Freeze().Slice(), keys)
		})
	}
}

func TestKeysOfEveryShape(t *testing.T) {
	type name string
	type padded struct {
		a int8
		b int32
	}
	x, y := 1, 1
	t.Run("empty struct", distinct(struct{}{}))
	t.Run("bool", distinct(false, true))
	t.Run("byte", distinct[byte](0, 1, 255))
	t.Run("int16", distinct[int16](0, -1, 256))
	t.Run("int32", distinct[int32](0, -1, math.MinInt32))
	t.Run("uint64", distinct[uint64](0, 1, 1<<32, 1<<63))
	t.Run("float64", distinct(0, 1, math.Inf(1), math.Inf(-1)))
	t.Run("named string", distinct[name]("", "\x00", "\x00\x00", "a", "aa", "aaa", "ab", "abb", "aab", "\xff"))
	t.Run("padded struct", distinct(padded{}, padded{1, 0}, padded{0, 1}))
	t.Run("two words", distinct([2]uintptr{}, [2]uintptr{1, 0}, [2]uintptr{0, 1}))
	t.Run("large array", distinct([5000]byte{}, [5000]byte{4999: 1}))
	t.Run("pointer", distinct(nil, &x, &y))
	t.Run("channel", distinct(nil, make(chan int), make(chan int)))
	t.Run("interface", distinct[any](nil, 1, int64(1), uint(1), "1", name("1"), struct{}{}, (*int)(nil), &x, padded{}))
}

func TestEntriesOfNoSize(t *testing.T) {
	eachMap(t, func(t *testing.T, m liveMap[struct{}, struct{}]) {
		var none struct{}
		m.Store(none, none)
		holds(t, m, map[struct{}]struct{}{none: none})
		calls := 0
		m.Compute(none, func(struct{}, bool) (struct{}, concurrent.Op) {
			if calls++; calls == 1 {
				testkit.Start(t, func() { m.Store(none, none) })()
			}
			return none, concurrent.Delete
		})
		testkit.Equal(t, "callbacks", calls, 2)
		holds(t, m, nil)
	})
}

func TestAHasherDefinesTheKeyAndSurvivesClear(t *testing.T) {
	eachMaker(t, func(t *testing.T, mk maker[string, int]) {
		m := mk.withHasher(testkit.Caseless{}, 0)
		for range 2 {
			m.Store("Go", 1)
			m.Store("GO", 2)
			holds(t, m, map[string]int{"GO": 2})
			if v, _ := m.Load("go"); v != 2 {
				t.Errorf("go has %d, want 2", v)
			}
			m.Clear()
		}
	})
}

// On 32-bit machines, a 64-bit atomic after a small field would be misaligned.
// Collecting all the while shows up a pointer that the collector cannot see.
func TestEachTypeWorksEmbeddedAndUnderCollection(t *testing.T) {
	testkit.EachSize(t, func(t *testing.T) {
		var s struct {
			_ byte
			m concurrent.Map[string, *string]
			_ byte
			b bimap.Map[string, *string]
			_ byte
			d intern.DupIndexer
			_ byte
			o intern.DupIndexerOf[*string]
		}
		words := testkit.Words(testkit.Size(600))
		fresh := func(w string) *string { w = strings.Clone(w); return &w }
		testkit.Together(3, func(g int) {
			for i := g; i < len(words); i += 3 {
				w := words[i]
				s.m.Store(*fresh(w), fresh(w))
				s.b.ForcePut(*fresh(w), fresh(w))
				s.d.Insert(*fresh(w))
				s.o.Insert(fresh(w))
				if i%40 == 0 {
					runtime.GC()
				}
			}
		})
		runtime.GC()
		pointed := map[string]bool{}
		for _, p := range s.o.All() {
			pointed[*p] = true
		}
		for _, w := range words {
			inMap, _ := s.m.Load(w)
			inBimap, _ := s.b.Get(w)
			if *inMap != w || *inBimap != w || s.d.Intern(w) != w || !pointed[w] {
				t.Fatalf("%s was lost", w)
			}
		}
		testkit.Equal(t, "strings", s.d.Len(), len(words))
	})
}
