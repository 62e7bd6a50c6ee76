package contract_test

import (
	"strings"
	"testing"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

func allocateNothing(t *testing.T, calls map[string]func()) {
	t.Helper()
	for name, call := range calls {
		if n := testing.AllocsPerRun(20, call); n > 0 {
			t.Errorf("%s allocates %v objects", name, n)
		}
	}
}

// readsAllocateNothing stores present, and reads it and absent from every type.
func readsAllocateNothing[K comparable](present, absent K) func(*testing.T) {
	return func(t *testing.T) {
		var (
			m    concurrent.Map[K, K]
			b    bimap.Map[K, K]
			zero intern.DupIndexerOf[K]
		)
		d := intern.NewOf[K]()
		m.Store(present, present)
		b.ForcePut(present, present)
		zero.Insert(present)
		d.Insert(present)
		frozen, dict := b.Freeze(), zero.Freeze()
		results, ids, hits := make([]bimap.Result[K], 2), make([]uint32, 1), []K{present}
		for _, key := range []K{present, absent} {
			keys := []K{key, key}
			allocateNothing(t, map[string]func(){
				"Map.Load":              func() { m.Load(key) },
				"Map.Len":               func() { m.Len() },
				"Map.LoadOrStore":       func() { m.LoadOrStore(present, key) },
				"Map.ComputeIfAbsent":   func() { _, _, _ = m.ComputeIfAbsent(present, func() (K, error) { return key, nil }) },
				"Map.CompareAndSwap":    func() { m.CompareAndSwap(key, absent, key) },
				"bimap Get":             func() { b.Get(key); b.Inverse().Get(key) },
				"bimap GetKey":          func() { b.GetKey(key); b.Inverse().GetKey(key) },
				"bimap GetBatch":        func() { b.GetBatch(results[:0], keys) },
				"bimap Contains":        func() { b.ContainsKey(key); b.ContainsValue(key); b.ContainsPair(key, key) },
				"bimap Len":             func() { b.Len() },
				"bimap ComputeIfAbsent": func() { _, _, _ = b.ComputeIfAbsent(present, func() (K, error) { return key, nil }) },
				"Frozen reads":          func() { frozen.Get(key); frozen.GetKey(key); frozen.Inverse().ContainsPair(key, key) },
				"Frozen.GetBatch":       func() { frozen.GetBatch(results[:0], keys) },
				"NewOf reads":           func() { d.Lookup(key); d.Value(0); d.Len() },
				"NewOf hit":             func() { d.Insert(present) },
				"zero indexer reads":    func() { zero.Lookup(key); zero.Value(0); zero.Len() },
				"zero indexer hit":      func() { zero.Insert(present); zero.InsertClone(present, nil) },
				"zero indexer batch":    func() { _, _ = zero.InsertBatch(ids[:0], hits) },
				"FrozenOf reads":        func() { dict.Lookup(key); dict.Value(0) },
			})
		}
	}
}

func TestReadsAndHitsAllocateNothing(t *testing.T) {
	type row struct {
		name string
		n    int
	}
	testkit.EachSetting(t, func(t *testing.T) {
		t.Run("int", readsAllocateNothing(1000, 2000))
		t.Run("int16", readsAllocateNothing[int16](1000, 2000))
		t.Run("float", readsAllocateNothing(1.5, 2.5))
		t.Run("string", readsAllocateNothing("ab", strings.Repeat("x", 200)))
		t.Run("struct", readsAllocateNothing(row{"a", 1000}, row{"b", 2000}))
		t.Run("array", readsAllocateNothing([200]byte{1}, [200]byte{2}))
		t.Run("pointer", readsAllocateNothing(new(int), new(int)))
		t.Run("interface", readsAllocateNothing[any](row{"a", 1000}, 2000))
	})
}

func TestStringHitsAllocateNothing(t *testing.T) {
	var d intern.DupIndexer
	for _, s := range testkit.Texts() {
		d.Insert(s)
		f, b, miss := d.Freeze(), []byte(s), s+"?"
		ids, ss, bs, mixed := make([]uint32, 2), []string{s}, [][]byte{b}, []string{s, miss}
		allocateNothing(t, map[string]func(){
			"Insert":           func() { d.Insert(s); _, _ = d.TryInsert(s) },
			"InsertBytes":      func() { d.InsertBytes(b); _, _ = d.TryInsertBytes(b) },
			"Intern":           func() { d.Intern(s); d.InternBytes(b) },
			"InsertBatch":      func() { _, _ = d.InsertBatch(ids[:0], ss) },
			"InsertBatchBytes": func() { _, _ = d.InsertBatchBytes(ids[:0], bs) },
			"Lookup":           func() { d.Lookup(s); d.Lookup(miss); d.LookupBytes(b); d.LookupBatch(ids[:0], mixed) },
			"Value":            func() { d.Value(0); d.Len() },
			"Frozen":           func() { f.Lookup(s); f.Lookup(miss); f.LookupBytes(b); f.LookupBatch(ids[:0], mixed); f.Value(0) },
		})
	}
}

// If a method let its argument escape, the caller's buffer would move to the heap.
func TestAHitLeavesTheCallersBufferOnItsStack(t *testing.T) {
	var d intern.DupIndexer
	d.Insert("hit")
	f := d.Freeze()
	allocateNothing(t, map[string]func(){
		"InsertBytes":        func() { b := [...]byte{'h', 'i', 't'}; d.InsertBytes(b[:]) },
		"InternBytes":        func() { b := [...]byte{'h', 'i', 't'}; d.InternBytes(b[:]) },
		"LookupBytes":        func() { b := [...]byte{'h', 'i', 't'}; d.LookupBytes(b[:]) },
		"Frozen.LookupBytes": func() { b := [...]byte{'h', 'i', 't'}; f.LookupBytes(b[:]) },
	})
}

func TestAWriteAllocatesOnlyItsRecord(t *testing.T) {
	// With room to spare, and the same keys each time, nothing is rebuilt.
	m, b := concurrent.NewMap[string, int](concurrent.WithCapacity(100)), bimap.New[string, int](bimap.WithCapacity(100))
	count := func(n int, _ bool) (int, concurrent.Op) { return n + 1, concurrent.Store }
	build := func() (int, error) { return 1, nil }
	for name, call := range map[string]func(){
		"Store":                  func() { m.Store("a", 1) },
		"Compute":                func() { m.Compute("a", count) },
		"Delete, then a Compute": func() { m.Delete("a"); _, _, _ = m.ComputeIfAbsent("a", build) },
		"bimap Insert, Delete":   func() { b.Delete("a"); _ = b.Insert("a", 1) },
		"bimap Put":              func() { _ = b.Put("a", 1) },
		"bimap Compute":          func() { _, _, _ = b.Compute("a", func(int, bool) (int, bimap.Op) { return 1, bimap.Store }) },
		"bimap's refusal":        func() { _ = b.Insert("a", 1) },
	} {
		if n := testing.AllocsPerRun(20, call); n != 1 {
			t.Errorf("%s allocates %v objects", name, n)
		}
	}
}
