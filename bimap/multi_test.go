package bimap_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tandem/tandem/bimap"
)

// multiOracle is a list of pairs, oldest first.
type multiOracle struct {
	pairs                    []indexedPair
	singleKeys, singleValues bool
}

func (o multiOracle) inverse() multiOracle {
	inverse := multiOracle{singleKeys: o.singleValues, singleValues: o.singleKeys}
	for _, p := range o.pairs {
		inverse.pairs = append(inverse.pairs, indexedPair{Key: p.Value, Value: p.Key})
	}
	return inverse
}

func (o multiOracle) valuesOf(key int) (values []int) {
	for _, p := range o.pairs {
		if p.Key == key {
			values = append(values, p.Value)
		}
	}
	return values
}

func (o *multiOracle) forcePut(p indexedPair) (evicted indexedOverlap, added bool) {
	if slices.Contains(o.pairs, p) {
		return evicted, false
	}
	o.pairs = append(indexedWithout(o.pairs, func(old indexedPair) bool {
		switch {
		case o.singleKeys && old.Key == p.Key:
			evicted.ByKey, evicted.KeyTaken = old, true
		case o.singleValues && old.Value == p.Value:
			evicted.ByValue, evicted.ValueTaken = old, true
		default:
			return false
		}
		return true
	}), p)
	return evicted, true
}

func (o *multiOracle) insert(p indexedPair) (bool, error) {
	staged := *o
	evicted, added := staged.forcePut(p)
	if evicted != (indexedOverlap{}) {
		return false, &indexedRefusal{Refused: p, Overlap: evicted}
	}
	*o = staged
	return added, nil
}

func (o multiOracle) check(t indexedT, m *bimap.Multi[int, int]) {
	indexedWant(t, "All", indexedList(m.All()), o.pairs)
	indexedWant(t, "Len", m.Len(), len(o.pairs))
	var keys []int
	inverse := m.Inverse()
	for key := range 5 {
		want, first := o.valuesOf(key), "0 false"
		if len(want) > 0 {
			keys, first = append(keys, key), fmt.Sprint(want[0], true)
		}
		indexedWant(t, "ValuesOf", slices.Collect(m.ValuesOf(key)), want)
		indexedWant(t, "KeysOf", slices.Collect(inverse.KeysOf(key)), want)
		indexedWant(t, "Get", fmt.Sprint(m.Get(key)), first)
		indexedWant(t, "GetKey", fmt.Sprint(inverse.GetKey(key)), first)
		indexedWant(t, "Count", m.Count(key), len(want))
		indexedWant(t, "ContainsKey", m.ContainsKey(key), len(want) > 0)
		indexedWant(t, "ContainsValue", inverse.ContainsValue(key), len(want) > 0)
		indexedWant(t, "ContainsPair", m.ContainsPair(key, 1), slices.Contains(want, 1))
	}
	indexedWant(t, "Keys", slices.Sorted(m.Keys()), keys)
	indexedWant(t, "Values", slices.Sorted(inverse.Values()), keys)
	indexedWant(t, "counts", []int{m.KeyCount(), inverse.ValueCount()}, []int{len(keys), len(keys)})
}

func TestMultiAgreesWithAList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, o := bimap.NewMulti[int, int](), multiOracle{}
		if o.singleKeys = rapid.Bool().Draw(t, "many to one"); o.singleKeys {
			m = bimap.NewManyToOne[int, int]()
		}
		t.Repeat(map[string]func(*rapid.T){
			"":        func(t *rapid.T) { o.check(t, m) },
			"Inverse": func(*rapid.T) { m, o = m.Inverse(), o.inverse() },
			"Insert": func(t *rapid.T) {
				p := indexedDraw(t)
				indexedWant(t, "Insert", fmt.Sprint(m.Insert(p.Key, p.Value)), fmt.Sprint(o.insert(p)))
			},
			"ForcePut": func(t *rapid.T) {
				p := indexedDraw(t)
				want, _ := o.forcePut(p)
				indexedWant(t, "ForcePut", m.ForcePut(p.Key, p.Value), want)
			},
			"InsertAll": func(t *rapid.T) {
				pairs, before := rapid.SliceOfN(rapid.Custom(indexedDraw), 0, 5).Draw(t, "pairs"), o
				var want error
				for _, p := range pairs {
					if _, want = o.insert(p); want != nil {
						o = before
						break
					}
				}
				indexedWant(t, "InsertAll", m.InsertAll(indexedSeq(pairs)), want)
			},
			"Delete": func(t *rapid.T) {
				p := indexedDraw(t)
				drop := func(old indexedPair) bool { return old == p }
				switch rapid.IntRange(0, 3).Draw(t, "by") {
				case 0:
					indexedWant(t, "DeletePair", m.DeletePair(p.Key, p.Value), slices.Contains(o.pairs, p))
				case 1:
					drop = func(old indexedPair) bool { return old.Key == p.Key }
					indexedWant(t, "Delete", m.Delete(p.Key), o.valuesOf(p.Key))
				case 2:
					drop = func(old indexedPair) bool { return old.Value == p.Value }
					indexedWant(t, "DeleteValue", m.DeleteValue(p.Value), o.inverse().valuesOf(p.Value))
				case 3:
					drop = func(old indexedPair) bool { return old.Key < old.Value }
					indexedWant(t, "DeleteFunc", m.DeleteFunc(func(k, v int) bool { return k < v }), len(o.pairs)-len(indexedWithout(o.pairs, drop)))
				}
				o.pairs = indexedWithout(o.pairs, drop)
			},
			"Snapshot": func(t *rapid.T) {
				snapshot := m.Snapshot()
				m.Clear()
				indexedWant(t, "Equal", snapshot.Equal(m.Snapshot()), len(o.pairs) == 0)
				data, err := json.Marshal(snapshot)
				indexedWantError(t, err, nil)
				indexedWantError(t, json.Unmarshal(data, m), nil)
				indexedWant(t, "Equal after JSON", snapshot.Equal(m.Snapshot()), true)
				m, o = snapshot.Inverse().Fork(), o.inverse()
			},
		})
	})
}

func TestMultiJSON(t *testing.T) {
	m := bimap.NewMulti[string, byte]()
	indexedWantError(t, json.Unmarshal([]byte(`{"b":[10,9],"a":[1],"none":[]}`), m), nil)
	for data, want := range map[string]string{
		`{"c":[1],"c":[2]}`: `duplicate key "c"`,
		`{"c":[1,1]}`:       `key "c" is bound to 1`,
		`{"c":[1],"a":[1]}`: `key "a" is bound to 1`,
		`{"c":1}`:           `values of key "c": want a JSON array`,
	} {
		if err := json.Unmarshal([]byte(data), m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("decoding %s gave %v, want %s", data, err, want)
		}
	}
	data, err := json.Marshal(m)
	indexedWantError(t, err, nil)
	indexedWant(t, "JSON", string(data), `{"b":[10,9],"a":[1]}`)
	indexedWantError(t, json.Unmarshal(data, bimap.NewManyToOne[string, byte]()), bimap.ErrDuplicateKey)
}

func TestMultiKeepsTextAsItIs(t *testing.T) {
	m := bimap.NewMulti[int, string]()
	m.ForcePut(1, "\uFFFD")
	_, err := json.Marshal(m)
	indexedWantError(t, err, nil)
	m.ForcePut(1, "\xff")
	if data, err := json.Marshal(m); err == nil {
		t.Errorf("invalid UTF-8 was encoded as %s", data)
	}
}

func TestMultiRefusesNaN(t *testing.T) {
	m, err := bimap.ManyToOneFrom(map[int]float64{1: 2})
	indexedWantError(t, err, nil)
	_, err = m.Insert(1, math.NaN())
	indexedWantError(t, err, bimap.ErrNaN)
	indexedWant[any](t, "panic", indexedPanic(func() { m.ForcePut(1, math.NaN()) }), bimap.ErrNaN)
	indexedWant(t, "pairs", m.String(), "map[1:[2]]")
	_, err = bimap.ManyToOneFrom(map[float64]int{math.NaN(): 1})
	indexedWantError(t, err, bimap.ErrNaN)
}
