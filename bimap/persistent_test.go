package bimap_test

import (
	"iter"
	"maps"
	"slices"
	"sync"
	"testing"

	"github.com/tandem/tandem/bimap"
)

// persistentVariable lets the suite for mutable maps drive a Persistent.
type persistentVariable[T comparable] struct{ bimap.Persistent[T, T] }

func (v *persistentVariable[T]) Insert(key, value T) (err error) {
	v.Persistent, err = v.Persistent.Insert(key, value)
	return err
}

func (v *persistentVariable[T]) Put(key, value T) (err error) {
	v.Persistent, err = v.Persistent.Put(key, value)
	return err
}

func (v *persistentVariable[T]) ForcePut(key, value T) (evicted bimap.Overlap[T, T]) {
	v.Persistent, evicted = v.Persistent.ForcePut(key, value)
	return evicted
}

func (v *persistentVariable[T]) InsertAll(pairs iter.Seq2[T, T]) (err error) {
	v.Persistent, err = v.Persistent.InsertAll(pairs)
	return err
}

func (v *persistentVariable[T]) Delete(key T) (T, bool) {
	old := v.Persistent
	v.Persistent = old.Delete(key)
	return old.Get(key)
}

func (v *persistentVariable[T]) DeletePair(key, value T) bool {
	there := v.ContainsPair(key, value)
	if there {
		v.Persistent = v.DeleteValue(value)
	}
	return there
}

func (v *persistentVariable[T]) DeleteFunc(del func(T, T) bool) int {
	before := v.Len()
	v.Persistent = v.Persistent.DeleteFunc(del)
	return before - v.Len()
}

func (v *persistentVariable[T]) Clear() { v.Persistent = bimap.Persistent[T, T]{} }

func TestPersistentVersionsAreIndependent(t *testing.T) {
	base, err := bimap.Persistent[string, int]{}.InsertAll(maps.All(map[string]int{"a": 1}))
	indexedWantError(t, err, nil)
	base, _ = base.ForcePut("b", 2)
	versions := make([]bimap.Persistent[string, int], 6)
	var wg sync.WaitGroup
	for i, change := range []func(*bimap.Persistent[string, int]){
		func(p *bimap.Persistent[string, int]) { *p, _ = p.Insert("c", 3) },
		func(p *bimap.Persistent[string, int]) { *p, _ = p.Put("a", 9) },
		func(p *bimap.Persistent[string, int]) { *p, _ = p.ForcePut("a", 2) },
		func(p *bimap.Persistent[string, int]) { *p = p.DeleteValue(1) },
		func(p *bimap.Persistent[string, int]) { *p = p.DeleteFunc(func(string, int) bool { return true }) },
		func(p *bimap.Persistent[string, int]) { _ = p.UnmarshalJSON([]byte(`{"z":0}`)) },
	} {
		versions[i] = base
		wg.Add(1)
		go func() { defer wg.Done(); change(&versions[i]) }()
	}
	wg.Wait()
	for i, want := range []string{"map[a:1 b:2 c:3]", "map[a:9 b:2]", "map[a:2]", "map[b:2]", "map[]", "map[a:1 b:2 z:0]"} {
		indexedWant(t, "version", versions[i].String(), want)
		indexedWant(t, "Equal", base.Equal(versions[i]), false)
	}
	indexedWant(t, "Keys", slices.Collect(base.Keys()), []string{"a", "b"})
	indexedWant(t, "Values", slices.Collect(base.Values()), []int{1, 2})
	indexedWant(t, "Contains", []bool{base.ContainsKey("a"), base.ContainsValue(2), base.ContainsValue(3)}, []bool{true, true, false})
	indexedWant(t, "Equal", base.Equal(versions[0].Delete("c")), true)
	indexedWant(t, "Equal to the zero value", versions[4].Equal(bimap.Persistent[string, int]{}), true)
}

func TestPersistentChangeSharesTheRest(t *testing.T) {
	p, err := bimap.Persistent[int, int]{}.InsertAll(func(yield func(int, int) bool) {
		for i := 0; i < 10_000 && yield(i, i); i++ {
		}
	})
	indexedWantError(t, err, nil)
	if n := testing.AllocsPerRun(10, func() { p.ForcePut(1, 2) }); n > 100 {
		t.Errorf("one change to 10,000 pairs made %v allocations", n)
	}
}
