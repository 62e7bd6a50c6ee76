package intern_test

import (
	"encoding/json"
	"fmt"
	"iter"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"weak"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

func ExampleLocal() {
	var table intern.Local
	fmt.Println(table.Insert("job"), table.Insert("api"), table.Insert("job"))

	mark := table.Len()
	table.InsertBytes([]byte("half a record"))
	table.Truncate(mark) // the record failed
	fmt.Println(table.Strings())

	table.Reset() // for the next message
	fmt.Println(table.Add("api"))
	// Output:
	// 0 1 0
	// [job api]
	// 0 true
}

type localTable[T any] interface {
	Insert(T) uint32
	Add(T) (uint32, bool)
	Lookup(T) (uint32, bool)
	Value(uint32) (T, bool)
	Len() int
	Slice() []T
	All() iter.Seq2[uint32, T]
	Truncate(int)
	Reset()
}

// localByBytes goes through the methods for bytes, and spoils each buffer afterwards.
type localByBytes struct{ intern.Local }

func (l *localByBytes) Insert(s string) uint32 {
	b := []byte(s)
	defer clear(b)
	return l.InsertBytes(b)
}

func (l *localByBytes) Add(s string) (uint32, bool) {
	b := []byte(s)
	defer clear(b)
	return l.AddBytes(b)
}

func (l *localByBytes) Lookup(s string) (uint32, bool) { return l.LookupBytes([]byte(s)) }

func compareLocal[T comparable](t *testing.T, l localTable[T], key func(int) T) {
	t.Helper()
	r := testkit.Rand(t)
	index, values := map[T]uint32{}, []T{}
	for step := range 5000 {
		v := key(r.IntN(300))
		want, had := index[v]
		if !had {
			want = intern.None
		}
		if id, ok := l.Lookup(v); id != want || ok != had {
			t.Fatalf("step %d: Lookup(%v) = %d, %t; want %d, %t", step, v, id, ok, want, had)
		}
		if r.IntN(100) == 0 {
			n := max(0, len(values)+2-r.IntN(40))
			if r.IntN(10) == 0 {
				n = 0
				l.Reset()
			} else {
				l.Truncate(n)
			}
			for ; len(values) > n; values = values[:len(values)-1] {
				delete(index, values[len(values)-1])
			}
			if _, ok := l.Value(uint32(len(values))); ok || l.Len() != len(values) || !slices.Equal(l.Slice(), values) {
				t.Fatalf("step %d: left %v, want %v", step, l.Slice(), values)
			}
			continue
		}
		if !had {
			want = uint32(len(values))
			index[v], values = want, append(values, v)
		}
		id, added := uint32(0), !had
		if step%2 == 0 {
			id = l.Insert(v)
		} else {
			id, added = l.Add(v)
		}
		if back, ok := l.Value(id); id != want || added == had || !ok || back != v {
			t.Fatalf("step %d: %v got id %d of %v, added %t; want %d, %t", step, v, id, back, added, want, !had)
		}
	}
}

func compareLocalOf[T comparable](t *testing.T, key func(int) T) {
	t.Helper()
	var l intern.LocalOf[T]
	compareLocal(t, &l, key)
}

func TestLocalAgreesWithMapAndSlice(t *testing.T) {
	text := func(i int) string { return strings.Repeat("x", i%60) + strings.Repeat("y", i/60) }
	testkit.EachSetting(t, func(t *testing.T) {
		compareLocal(t, new(intern.Local), text)
		compareLocal(t, new(localByBytes), text)
		compareLocalOf(t, text)
		compareLocalOf(t, func(i int) int64 { return int64(i) << 30 })
		compareLocalOf(t, func(i int) float32 { return float32(i) })
		compareLocalOf(t, func(i int) uint8 { return uint8(i) })
		compareLocalOf(t, func(i int) [2]int64 { return [2]int64{int64(i % 7), int64(i / 7)} })
		compareLocalOf(t, func(i int) [2]string { return [2]string{text(i / 2), text(i % 2)} })
		compareLocalOf(t, func(i int) any { return []any{nil, i, text(i)}[i%3] })
		compareLocalOf(t, func(int) struct{} { return struct{}{} })
	})
}

func TestLocalSeesEveryByteOfEveryLength(t *testing.T) {
	testkit.EachSetting(t, func(t *testing.T) {
		var l intern.Local
		for n := range 530 {
			l.Reset()
			b := make([]byte, n)
			l.InsertBytes(b)
			for i := range n {
				if n > 70 && i%(n/3) != 0 { // past the lengths with loops of their own
					continue
				}
				b[i] = 1
				if id, added := l.AddBytes(b); !added || l.Insert(string(b)) != id {
					t.Fatalf("byte %d of %d: id %d, added %t", i, n, id, added)
				}
				b[i] = 0
			}
			testkit.Equal(t, "id of the zeros", l.Insert(string(b)), 0)
		}
	})
}

func TestLocalGrowsLargeAndTruncates(t *testing.T) {
	words := testkit.Words(100_000)
	var l intern.Local
	for _, s := range words {
		l.Insert(s)
	}
	l.Truncate(len(words) / 3)
	for i, s := range words {
		if id, added := l.Add(s); id != uint32(i) || added != (i >= len(words)/3) {
			t.Fatalf("word %d: id %d, added %t", i, id, added)
		}
	}
}

func TestLocalAllocatesNothingOnceWarm(t *testing.T) {
	words := testkit.Words(400)
	var l intern.Local
	var numbers intern.LocalOf[int]
	testkit.Equal(t, "allocations", testing.AllocsPerRun(10, func() {
		for i, s := range words {
			l.Insert(s)
			numbers.Insert(i)
			numbers.Lookup(i)
			var buffer [64]byte
			b := append(buffer[:0], s...)
			l.InsertBytes(b)
			l.AddBytes(b)
			l.LookupBytes(b)
		}
		l.Reset()
		numbers.Reset()
	}), 0)
}

func TestLocalLetsGo(t *testing.T) {
	const size = 1 << 20
	var l intern.Local
	var pointers intern.LocalOf[*[64]byte]
	var held []weak.Pointer[[64]byte]
	for i := range 4 {
		l.Insert(strings.Repeat("s", size+i))
		l.InsertBytes(make([]byte, size+i))
		p := new([64]byte)
		pointers.Insert(p)
		held = append(held, weak.Make(p))
	}
	for _, left := range []int{2, 0} {
		before := testkit.LiveHeap()
		if left > 0 {
			l.Truncate(2 * left)
			pointers.Truncate(left)
		} else {
			l.Reset()
			pointers.Reset()
		}
		if freed := before - testkit.LiveHeap(); freed < 7*size/2 {
			t.Errorf("forgetting four strings of %d bytes freed %d", size, freed)
		}
		for i, p := range held {
			testkit.Equal(t, fmt.Sprint("pointer ", i, " is alive"), p.Value() != nil, i < left)
		}
	}
	runtime.KeepAlive(&l)
	runtime.KeepAlive(&pointers)
}

func TestLocalKeepsWhatItHandedOut(t *testing.T) {
	var l intern.Local
	var of intern.LocalOf[string]
	testkit.Equal(t, "empty snapshots", l.Freeze().Len()+of.Freeze().Unfreeze().Len(), 0)
	first, _ := l.Value(l.InsertBytes([]byte("first")))
	of.Insert(first)
	texts, values := l.Strings(), of.Values()
	l.Insert("second")
	of.Insert("second")
	_, _ = append(texts, "spoiled"), append(values, "spoiled")
	testkit.Equal(t, "after an append", l.String()+of.String(), "[first second][first second]")

	frozen, frozenOf := l.Freeze(), of.Freeze()
	l.Reset()
	of.Reset()
	l.InsertBytes([]byte("other"))
	testkit.Equal(t, "a string after Reset", first, "first")
	testkit.Equal(t, "snapshots", frozen.String()+frozenOf.String(), "[first second][first second]")
	id, _ := frozenOf.Lookup("second")
	testkit.Equal(t, "id in a snapshot", id, 1)
}

func TestLocalLoopsAndBadTruncate(t *testing.T) {
	for name, l := range map[string]localTable[string]{"Local": new(intern.Local), "LocalOf": new(intern.LocalOf[string])} {
		l.Truncate(1)
		l.Insert("a")
		l.Insert("b")
		for _, s := range l.All() {
			l.Insert(s + s)
		}
		testkit.ErrorNames(t, name, testkit.Panic(func() { l.Truncate(-1) }), name+".Truncate(-1)")
		var seen []string
		for _, s := range l.All() {
			seen = append(seen, s)
			l.Truncate(3)
		}
		testkit.Equal(t, name, seen, []string{"a", "b", "aa"})
	}
}

func TestLocalJSON(t *testing.T) {
	for name, l := range map[string]localTable[string]{"Local": new(intern.Local), "LocalOf": new(intern.LocalOf[string])} {
		testkit.ErrorNames(t, name, json.Unmarshal([]byte(`["x","x"]`), l), "duplicate")
		data, _ := json.Marshal(l)
		testkit.Equal(t, name+" after a failed load", string(data), `[]`)
		testkit.NoError(t, json.Unmarshal([]byte(`["b","a"]`), l))
		testkit.ErrorNames(t, name, json.Unmarshal([]byte(`["c"]`), l), "not empty")
		data, err := json.Marshal(l)
		testkit.NoError(t, err)
		testkit.Equal(t, name, string(data), `["b","a"]`)
	}
}

func TestLocalOfNaN(t *testing.T) {
	var floats intern.LocalOf[float64]
	var got []uint32
	for _, f := range []float64{math.NaN(), 0, math.Copysign(0, -1), math.NaN()} {
		got = append(got, floats.Insert(f))
	}
	testkit.Equal(t, "ids", got, []uint32{0, 1, 2, 0})

	var boxes intern.LocalOf[any]
	testkit.ErrorIs(t, "NaN", testkit.Panic(func() { boxes.Insert(math.NaN()) }), concurrent.ErrNaN)
	testkit.ErrorNames(t, "a slice", testkit.Panic(func() { boxes.Insert([]int{}) }), "unhashable")
	testkit.Equal(t, "id after two refusals", boxes.Insert(1), 0)
}
