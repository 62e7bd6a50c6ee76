package contract_test

import (
	"runtime"
	"sync/atomic"
	"testing"
	"weak"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

// growth is how much the live heap grows during f.
func growth(f func()) int64 {
	before := testkit.LiveHeap()
	f()
	return testkit.LiveHeap() - before
}

func TestAPausedCallerKeepsNoHistory(t *testing.T) {
	// Each calls pause while it holds the record of key 0.
	for name, call := range map[string]func(m ints, fuse *testkit.Fuse, pause func()){
		"All": func(m ints, _ *testkit.Fuse, pause func()) {
			for range m.All() {
				pause()
			}
		},
		"DeleteFunc": func(m ints, _ *testkit.Fuse, pause func()) {
			m.DeleteFunc(func(int, int) bool { pause(); return false })
		},
		"Compute":  func(m ints, _ *testkit.Fuse, pause func()) { compute(m, pause) },
		"a Hasher": func(m ints, fuse *testkit.Fuse, pause func()) { fuse.During(2, pause, func() { m.Load(0) }) },
	} {
		t.Run(name, func(t *testing.T) {
			eachMaker(t, func(t *testing.T, mk maker[int, int]) {
				var fuse testkit.Fuse
				m, paused := mk.withHasher(testkit.Calling[int](fuse.Tick), 0), false
				m.Store(0, 0)
				call(m, &fuse, func() {
					if !paused {
						paused = true
						keepsLittle(t, m)
					}
				})
				testkit.Equal(t, "paused", paused, true)
			})
		})
	}
}

// keepsLittle rebinds key 0 many times.
func keepsLittle(t *testing.T, m ints) {
	t.Helper()
	const writes = 20_000 // their records take over 400 KiB
	grown := growth(func() {
		for i := range writes {
			m.Store(0, -i-2)
		}
	})
	if grown > 200*kib {
		t.Errorf("%d writes to one key left %d bytes alive", writes, grown)
	}
}

func TestAPausedFreezeKeepsNoHistory(t *testing.T) {
	var fuse testkit.Fuse
	// In a shared cell, a scan looks keys up, and so runs the Hasher.
	m := bimap.NewWithHashers[int, int](testkit.Hooked[int]{Constant: true, OnHash: fuse.Tick}, nil)
	fill(asMap[int, int]{m}, 0, 3)
	var frozen *bimap.Frozen[int, int]
	paused := fuse.During(1, func() { keepsLittle(t, asMap[int, int]{m}) }, func() { frozen = m.Freeze() })
	testkit.Equal(t, "paused, and the snapshot is the map", []bool{paused, frozen.Equal(m.Freeze())}, []bool{true, true})
}

func TestAClearedTableGoesWhenItsLastKeyLockIsReleased(t *testing.T) {
	eachMap(t, func(t *testing.T, m liveMap[*blob, *blob]) {
		value := new(blob)
		m.Store(new(blob), value)
		gone := weak.Make(value)
		m.Compute(nil, func(*blob, bool) (*blob, concurrent.Op) {
			testkit.Start(t, m.Clear)()
			return nil, concurrent.Keep
		})
		runtime.GC()
		testkit.Equal(t, "collected", gone.Value() == nil, true)
		runtime.KeepAlive(m)
	})
}

func TestAHasherThatPanicsAsAKeyLockIsReleasedKeepsNoTableAlive(t *testing.T) {
	eachMaker(t, func(t *testing.T, mk maker[*blob, *blob]) {
		for n, fired := 1, true; fired; n++ {
			var fuse testkit.Fuse
			m, value := mk.withHasher(testkit.Calling[*blob](fuse.Tick), 0), new(blob)
			m.Store(new(blob), value)
			gone := weak.Make(value)
			fired = fuse.During(n, func() { panic(testkit.ErrPlanted) }, func() {
				_ = testkit.Panic(func() { m.Compute(nil, func(*blob, bool) (*blob, concurrent.Op) { return nil, concurrent.Store }) })
			})
			m.Clear()
			runtime.GC()
			if gone.Value() != nil {
				t.Errorf("after a panic in Hasher call %d, a cleared value is still reachable", n)
			}
			runtime.KeepAlive(m)
		}
	})
}

func TestACrowdAfterEmptyingBuildsOneTable(t *testing.T) {
	const capacity = 200_000
	compare := func(t *testing.T, empty func(), add func(i int)) {
		t.Helper()
		run := func(goroutines int) int64 {
			bytes, _ := testkit.Allocated(func() { empty(); testkit.Together(goroutines, add) })
			return bytes
		}
		if one, many := run(1), run(64); many > one*3/2 {
			t.Errorf("64 goroutines allocate %d bytes, and one %d", many, one)
		}
	}
	eachMaker(t, func(t *testing.T, mk maker[int, int]) {
		m := mk.withHasher(nil, capacity)
		compare(t, m.Clear, func(i int) { m.Store(i, i) })
	})
	d, of, words := intern.New(intern.WithCapacity(capacity)), intern.NewOf[int](intern.WithCapacity(capacity)), testkit.Words(64)
	compare(t, d.Reset, func(i int) { d.Insert(words[i]) })
	compare(t, of.Reset, func(i int) { of.Insert(i) })
}

// Each yield of a writer that gives way lets the busy goroutine round once more. The
// count of its rounds stands for time, which a test must not measure.
func TestAStoppedResizeCostsOthersFewTimeSlices(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	eachMaker(t, func(t *testing.T, mk maker[int, int]) {
		var fuse testkit.Fuse
		var slices atomic.Int64
		m, stopped := mk.withHasher(testkit.Hooked[int]{OnHash: fuse.Tick}, 0), false
		others := func() {
			var done atomic.Bool
			testkit.Together(2, func(g int) {
				if g == 0 {
					fill(m, 100, 130)
					done.Store(true)
				}
				for ; !done.Load(); runtime.Gosched() {
					for range 1 << 18 {
						done.Load()
					}
					slices.Add(1)
				}
			})
		}
		for key := 0; !stopped; key++ { // only a rebuild hashes so many keys in one call
			stopped = fuse.During(4, others, func() { m.Store(key, key) })
		}
		if n := slices.Load(); n > 1000 {
			t.Errorf("the writer sat out %d slices", n)
		}
	})
}
