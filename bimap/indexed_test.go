package bimap_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/tandem/tandem/bimap"
)

type indexedT interface {
	Helper()
	Fatalf(format string, args ...any)
}

func indexedWant[V any](t indexedT, what string, got, want V) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}

func indexedWantError(t indexedT, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("error = %v, want %v", err, want)
	}
}

func indexedPanic(f func()) (value any) {
	defer func() { value = recover() }()
	f()
	return nil
}

type (
	indexedPair    = bimap.Pair[int, int]
	indexedOverlap = bimap.Overlap[int, int]
	indexedRefusal = bimap.ConflictError[int, int]
)

func indexedList[K, V any](pairs iter.Seq2[K, V]) (all []bimap.Pair[K, V]) {
	for key, value := range pairs {
		all = append(all, bimap.Pair[K, V]{Key: key, Value: value})
	}
	return all
}

func indexedSeq(pairs []indexedPair) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		_ = slices.ContainsFunc(pairs, func(p indexedPair) bool { return !yield(p.Key, p.Value) })
	}
}

func indexedWithout(pairs []indexedPair, drop func(indexedPair) bool) []indexedPair {
	return append([]indexedPair(nil), slices.DeleteFunc(slices.Clone(pairs), drop)...)
}

func indexedDraw(t *rapid.T) indexedPair {
	return indexedPair{Key: rapid.IntRange(0, 4).Draw(t, "key"), Value: rapid.IntRange(0, 4).Draw(t, "value")}
}

// indexedMap is what Ordered, Persistent and Symmetric have in common.
type indexedMap[T any] interface {
	json.Marshaler
	json.Unmarshaler
	Get(T) (T, bool)
	ContainsPair(T, T) bool
	Len() int
	All() iter.Seq2[T, T]
	Insert(T, T) error
	Put(T, T) error
	ForcePut(T, T) bimap.Overlap[T, T]
	InsertAll(iter.Seq2[T, T]) error
	Delete(T) (T, bool)
	DeletePair(T, T) bool
	DeleteFunc(func(T, T) bool) int
	Clear()
}

func indexedKinds[T int | float64 | string]() map[string]func() indexedMap[T] {
	return map[string]func() indexedMap[T]{
		"Ordered":            func() indexedMap[T] { return bimap.NewOrdered[T, T]() },
		"zero Ordered":       func() indexedMap[T] { return new(bimap.Ordered[T, T]) },
		"inverse of Ordered": func() indexedMap[T] { return bimap.NewOrdered[T, T]().Inverse() },
		"Persistent":         func() indexedMap[T] { return new(persistentVariable[T]) },
		"Symmetric":          func() indexedMap[T] { return bimap.NewSymmetric[T]() },
	}
}

// indexedOracle is a list of pairs. If it is symmetric, each may be read either way round.
type indexedOracle struct {
	pairs     []indexedPair
	symmetric bool
}

func (o indexedOracle) overlap(p indexedPair) (found indexedOverlap, rest []indexedPair) {
	rest = indexedWithout(o.pairs, func(stored indexedPair) (hit bool) {
		ways := []indexedPair{stored}
		if o.symmetric {
			ways = append(ways, indexedPair{Key: stored.Value, Value: stored.Key})
		}
		for _, way := range ways {
			if way.Key == p.Key {
				found.ByKey, found.KeyTaken, hit = way, true, true
			}
			if way.Value == p.Value {
				found.ByValue, found.ValueTaken, hit = way, true, true
			}
		}
		return hit
	})
	return found, rest
}

func (o *indexedOracle) forcePut(p indexedPair) indexedOverlap {
	found, rest := o.overlap(p)
	o.pairs = append(rest, p)
	return found
}

func (o *indexedOracle) insert(p indexedPair) error {
	if found, _ := o.overlap(p); found.KeyTaken || found.ValueTaken {
		return &indexedRefusal{Refused: p, Overlap: found}
	}
	o.forcePut(p)
	return nil
}

func (o *indexedOracle) put(p indexedPair) error {
	rebound := *o
	rebound.delete(p.Key)
	if err := rebound.insert(p); err != nil {
		return err
	}
	*o = rebound
	return nil
}

func (o indexedOracle) get(key int) (int, bool) {
	found, _ := o.overlap(indexedPair{Key: key, Value: -1})
	return found.ByKey.Value, found.KeyTaken
}

func (o *indexedOracle) delete(key int) { _, o.pairs = o.overlap(indexedPair{Key: key, Value: -1}) }

func (o indexedOracle) check(t indexedT, m indexedMap[int]) {
	indexedWant(t, "Len", m.Len(), len(o.pairs))
	indexedWant(t, "All", maps.Collect(m.All()), maps.Collect(indexedSeq(o.pairs)))
	for key := range 5 {
		want, bound := o.get(key)
		indexedWant(t, "Get", fmt.Sprint(m.Get(key)), fmt.Sprint(want, bound))
		for value := range 5 {
			indexedWant(t, "ContainsPair", m.ContainsPair(key, value), bound && value == want)
		}
		if m, ok := m.(interface{ GetKey(int) (int, bool) }); ok {
			found, _ := o.overlap(indexedPair{Key: -1, Value: key})
			indexedWant(t, "GetKey", fmt.Sprint(m.GetKey(key)), fmt.Sprint(found.ByValue.Key, found.ValueTaken))
		}
	}
}

func indexedActions(m indexedMap[int], o *indexedOracle, empty func() indexedMap[int]) map[string]func(*rapid.T) {
	return map[string]func(*rapid.T){
		"": func(t *rapid.T) { o.check(t, m) },
		"Insert": func(t *rapid.T) {
			p := indexedDraw(t)
			indexedWant(t, "Insert", m.Insert(p.Key, p.Value), o.insert(p))
		},
		"Put": func(t *rapid.T) {
			p := indexedDraw(t)
			indexedWant(t, "Put", m.Put(p.Key, p.Value), o.put(p))
		},
		"ForcePut": func(t *rapid.T) {
			p := indexedDraw(t)
			indexedWant(t, "ForcePut", m.ForcePut(p.Key, p.Value), o.forcePut(p))
		},
		"InsertAll": func(t *rapid.T) {
			pairs, staged := rapid.SliceOfN(rapid.Custom(indexedDraw), 0, 3).Draw(t, "pairs"), *o
			var want error
			for _, p := range pairs {
				if want = staged.insert(p); want != nil {
					staged = *o
					break
				}
			}
			*o = staged
			indexedWant(t, "InsertAll", m.InsertAll(indexedSeq(pairs)), want)
		},
		"Delete": func(t *rapid.T) {
			key := indexedDraw(t).Key
			indexedWant(t, "Delete", fmt.Sprint(m.Delete(key)), fmt.Sprint(o.get(key)))
			o.delete(key)
		},
		"DeletePair": func(t *rapid.T) {
			p := indexedDraw(t)
			value, ok := o.get(p.Key)
			if ok = ok && value == p.Value; ok {
				o.delete(p.Key)
			}
			indexedWant(t, "DeletePair", m.DeletePair(p.Key, p.Value), ok)
		},
		"DeleteFunc or Clear": func(t *rapid.T) {
			limit := indexedDraw(t).Key
			rest := indexedWithout(o.pairs, func(p indexedPair) bool { return p.Value <= limit })
			if limit == 4 {
				m.Clear()
			} else {
				indexedWant(t, "DeleteFunc", m.DeleteFunc(func(_, v int) bool { return v <= limit }), len(o.pairs)-len(rest))
			}
			o.pairs = rest
		},
		"JSON": func(t *rapid.T) {
			data, err := json.Marshal(m)
			indexedWantError(t, err, nil)
			decoded := empty()
			indexedWantError(t, json.Unmarshal(data, decoded), nil)
			indexedWant(t, "decoded Len", decoded.Len(), len(o.pairs))
			for _, p := range o.pairs {
				indexedWant(t, "decoded pair", decoded.ContainsPair(p.Key, p.Value), true)
			}
		},
	}
}

func TestIndexedMapsAgreeWithAList(t *testing.T) {
	for name, empty := range indexedKinds[int]() {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			t.Repeat(indexedActions(empty(), &indexedOracle{symmetric: name == "Symmetric"}, empty))
		}))
	}
}

func TestIndexedMapsRefuseNaN(t *testing.T) {
	for name, empty := range indexedKinds[float64]() {
		t.Run(name, func(t *testing.T) {
			m, nan := empty(), math.NaN()
			m.ForcePut(1, 2)
			for _, p := range [][2]float64{{nan, 2}, {1, nan}, {nan, nan}} {
				indexedWantError(t, m.Insert(p[0], p[1]), bimap.ErrNaN)
				indexedWantError(t, m.Put(p[0], p[1]), bimap.ErrNaN)
				indexedWant[any](t, "panic", indexedPanic(func() { m.ForcePut(p[0], p[1]) }), bimap.ErrNaN)
				indexedWant(t, "DeletePair", m.DeletePair(p[0], p[1]), false)
			}
			indexedWant(t, "Get", fmt.Sprint(m.Get(nan)), "0 false")
			indexedWant(t, "pairs", fmt.Sprint(m), "map[1:2]")
		})
	}
}

func TestIndexedMapsSurviveAPanickingCallback(t *testing.T) {
	for name, empty := range indexedKinds[int]() {
		t.Run(name, func(t *testing.T) {
			m := empty()
			m.ForcePut(1, 2)
			m.ForcePut(3, 4)
			indexedWant[any](t, "panic", indexedPanic(func() {
				_ = m.InsertAll(func(yield func(int, int) bool) { yield(5, 6); panic("iterator") })
			}), "iterator")
			indexedWant[any](t, "panic", indexedPanic(func() {
				m.DeleteFunc(func(key, _ int) bool {
					if key == 3 {
						panic("predicate")
					}
					return true
				})
			}), "predicate")
			for key, value := range m.All() {
				m.ForcePut(key+10, value+10) // a loop body may write
			}
			indexedWant(t, "pairs", fmt.Sprint(m), "map[1:2 3:4 11:12 13:14]")
		})
	}
}

func TestIndexedMapsRefuseBadJSON(t *testing.T) {
	for name, empty := range indexedKinds[string]() {
		t.Run(name, func(t *testing.T) {
			m := empty()
			m.ForcePut("k", "v")
			for data, want := range map[string]string{
				`{"a":"1","b":"2","c":"2"}`: `cannot bind "c" to "2": value "2" belongs to "b"`,
				`{"a":"1","a":"2"}`:         `key "a" is bound to "1"`,
				`{"a":"1","k":"2"}`:         `key "k" is bound to "v"`,
				`{"a":"1","b":2}`:           `value of key "b"`,
				`{"a":"\ud800"}`:            "lone surrogate",
				`["a"]`:                     "want a JSON object",
			} {
				if err := json.Unmarshal([]byte(data), m); err == nil || !strings.Contains(err.Error(), want) {
					t.Errorf("decoding %s gave %v, want %s", data, err, want)
				}
			}
			indexedWant(t, "pairs", fmt.Sprint(m), "map[k:v]")
			m.ForcePut("bad", "\xff")
			if data, err := json.Marshal(m); err == nil {
				t.Errorf("invalid UTF-8 was encoded as %s", data)
			}
		})
	}
}

func TestIndexedMapsRefuseUnhashableJSON(t *testing.T) {
	for data, m := range map[string]any{
		`[[1,[2]]]`:   new(bimap.Persistent[any, any]),
		`[[{},2]]`:    new(bimap.Symmetric[any]),
		`[[1,[[2]]]]`: new(bimap.Multi[any, any]),
	} {
		if err := json.Unmarshal([]byte(data), m); err == nil || !strings.Contains(err.Error(), "not comparable") {
			t.Errorf("decoding %s into %T gave %v", data, m, err)
		}
	}
}

func TestIndexedSnapshotsRefuseJSON(t *testing.T) {
	for _, s := range []any{
		new(bimap.OrderedSnapshot[int, int]), new(bimap.MultiSnapshot[int, int]), new(bimap.SymmetricSnapshot[int]),
	} {
		if err := json.Unmarshal([]byte(`{}`), s); err == nil {
			t.Errorf("decoded into %T", s)
		}
	}
}

func TestIndexedZeroValuesAreReadyInARace(t *testing.T) {
	const writers = 4
	for range 200 {
		var (
			ordered   bimap.Ordered[int, int]
			multi     bimap.Multi[int, int]
			symmetric bimap.Symmetric[int]
			wg        sync.WaitGroup
		)
		for i := range writers {
			wg.Add(1)
			go func() {
				defer wg.Done()
				ordered.Inverse().ForcePut(i, i)
				multi.Inverse().ForcePut(i, i)
				symmetric.ForcePut(i, i)
			}()
		}
		wg.Wait()
		indexedWant(t, "lengths", []int{ordered.Len(), multi.Len(), symmetric.Len()}, []int{writers, writers, writers})
		if ordered.Inverse().Inverse() != &ordered || multi.Inverse().Inverse() != &multi {
			t.Fatal("the inverse of the inverse is another map")
		}
	}
}

func TestIndexedLookupsDoNotAllocate(t *testing.T) {
	for name, empty := range indexedKinds[string]() {
		m := empty()
		m.ForcePut("a", "b")
		indexedWant(t, name, testing.AllocsPerRun(100, func() { m.Get("a"); m.ContainsPair("a", "b") }), 0)
	}
}
