package intern_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"runtime"
	"sync/atomic"
	"testing"
	"weak"

	"github.com/tandem/tandem/concurrent"
	"go.yaml.in/yaml/v3"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

func ExamplePool() {
	ports := intern.NewPool[string](8000, 8001)
	fmt.Println(ports.Acquire("web"))
	fmt.Println(ports.Acquire("web"))
	fmt.Println(ports.Release(8000))
	fmt.Println(ports.Release(8000))
	fmt.Println(ports.Acquire("mail"))
	// Output:
	// 8000 true <nil>
	// 8000 false <nil>
	// false <nil>
	// true <nil>
	// 8001 true <nil>
}

func ExamplePool_restart() {
	ports := intern.NewPool[string](8000, 8001)
	fmt.Println(ports.Acquire("web"))

	saved, err := json.Marshal(ports)
	fmt.Println(string(saved), err)

	restarted := intern.NewPool[string](8000, 8001) // the range is not saved
	fmt.Println(json.Unmarshal(saved, restarted), restarted)
	// Output:
	// 8000 true <nil>
	// {"web":{"id":8000,"holders":1}} <nil>
	// <nil> map[8000:web]
}

func ExamplePool_AcquireID() {
	saved := map[string]uint32{"web": 8001}
	ports := intern.NewPool[string](8000, 8001)
	for name, id := range saved {
		if err := ports.AcquireID(name, id); err != nil {
			fmt.Println(err)
		}
	}
	fmt.Println(ports, ports.AcquireID("mail", 8001))
	// Output: map[8001:web] intern: the value or the id has another partner: id 8001 belongs to another value
}

func TestAPoolRefusesBadInputAndChangesNothing(t *testing.T) {
	testkit.ErrorNames(t, "NewPool", testkit.Panic(func() { intern.NewPool[int](5, 4) }), "last, 4", "first, 5")
	testkit.ErrorNames(t, "a zero Pool", testkit.Panic(func() { new(intern.Pool[int]).Len() }), "NewPool")
	p := intern.NewPool[float64](5, 5)
	_, _, err := p.Acquire(math.NaN())
	testkit.ErrorIs(t, "NaN", err, concurrent.ErrNaN)
	for _, id := range []uint32{0, 4, 6, intern.None} {
		testkit.ErrorNames(t, "AcquireID", p.AcquireID(1, id), fmt.Sprint(id), "5 to 5")
		_, err = p.Release(id)
		testkit.ErrorIs(t, "Release", err, intern.ErrUnknownID)
	}
	testkit.NoError(t, p.AcquireID(1, 5))
	id, added, err := p.Acquire(2)
	testkit.Equal(t, "a full pool", []any{id, added}, []any{intern.None, false})
	testkit.ErrorIs(t, "a full pool", err, intern.ErrFull)
	testkit.ErrorNames(t, "a full pool", err, "pool", "5 to 5")
	testkit.Equal(t, "contents", []any{p.String(), p.Len(), p.Holders(5)}, []any{"map[5:1]", 1, 1})
}

// Ranges on both sides of each size at which the tree gains a level, kept nearly full.
func TestNewIDsAreTheNextFreeOnesRoundTheRange(t *testing.T) {
	testkit.EachSize(t, func(t *testing.T) {
		rng := testkit.Rand(t)
		for _, size := range []uint32{1, 2, 63, 64, 65, 200, 4096, 4097}[:6+testkit.Size(2)] {
			first := math.MaxUint32 - size + 1
			p, want, next := intern.NewPool[int](first, math.MaxUint32), map[uint32]int{}, uint32(0)
			for v := range 3*int(size) + 20 {
				for len(want) == int(size) || len(want) > 0 && rng.IntN(4) == 0 {
					id := first + rng.Uint32N(size)
					if freed, _ := p.Release(id); freed {
						delete(want, id)
					}
				}
				for _, taken := want[first+next]; taken; _, taken = want[first+next] {
					next = (next + 1) % size
				}
				if id, added, err := p.Acquire(v); id != first+next || !added || err != nil {
					t.Fatalf("of %d ids, value %d got %d, %v, %v; want %d", size, v, id, added, err, first+next)
				}
				want[first+next], next = v, (next+1)%size
			}
			testkit.Equal(t, "contents", maps.Collect(p.All()), want)
		}
	})
}

func TestAPoolsMemoryFollowsTheIDsInUse(t *testing.T) {
	var gone weak.Pointer[[64]byte]
	got := testkit.Retained(func() *intern.Pool[*[64]byte] {
		p := intern.NewPool[*[64]byte](0, math.MaxUint32)
		for i := range uint32(testkit.Size(100_000)) {
			v := new([64]byte)
			if id, _, _ := p.Acquire(v); id != i {
				t.Fatalf("id %d, want %d", id, i)
			}
			_, _ = p.Release(i - 10)
			if i == 0 {
				gone = weak.Make(v)
			}
		}
		runtime.GC()
		testkit.Equal(t, "a released value is collected", gone.Value() == nil, true)
		return p
	})
	if got > 16<<10 {
		t.Errorf("10 ids take %d bytes", got)
	}
}

func TestRacingHoldersNeverLoseTheirID(t *testing.T) {
	testkit.EachSize(t, func(t *testing.T) {
		const goroutines, values = 8, 5
		p := intern.NewPool[int](1, values)
		var born, freed atomic.Int64
		testkit.Together(goroutines, func(g int) {
			for i := range testkit.Size(3000) {
				v := (g + i) % values
				id, added, err := p.Acquire(v)
				got, _ := p.Value(id)
				back, _ := p.Lookup(v)
				last, released := p.Release(id)
				if err != nil || got != v || back != id || released != nil {
					t.Errorf("%d got id %d (%v), which means %d; its release gave %v", v, id, err, got, released)
					return
				}
				if added {
					born.Add(1)
				}
				if last {
					freed.Add(1)
				}
			}
		})
		testkit.Equal(t, "ids left, and ids never freed", []int64{int64(p.Len()), born.Load() - freed.Load()}, []int64{0, 0})
	})
}

func TestAPoolAllocatesOnlyForANewValue(t *testing.T) {
	p := intern.NewPool[string](1, 100)
	id, _, _ := p.Acquire("a")
	testkit.Equal(t, "allocations", testing.AllocsPerRun(20, func() {
		_, _, _ = p.Acquire("a")
		p.Lookup("a")
		p.Lookup("b")
		p.Value(id)
		_, _ = p.Release(id)
	}), 0)
}

func TestALoadedPoolNeedsEachID(t *testing.T) {
	for _, entry := range []string{`{"holders":1}`, `{"id":null,"holders":1}`, `null`} {
		document := []byte(`{"mail":{"id":1,"holders":1},"web":` + entry + `}`)
		for name, unmarshal := range map[string]func([]byte, any) error{"JSON": json.Unmarshal, "YAML": yaml.Unmarshal} {
			p := intern.NewPool[string](0, 9)
			testkit.ErrorNames(t, name+" with "+entry, unmarshal(document, p), "web", "no id")
			testkit.Equal(t, "Len", p.Len(), 0)
		}
	}
}

func TestFreedIDsStillRestAfterARestart(t *testing.T) {
	old := intern.NewPool[int](100, 199)
	for v := range 10 {
		_, _, _ = old.Acquire(v)
	}
	_, _ = old.Release(100)
	saved, err := json.Marshal(old)
	testkit.NoError(t, err)
	loaded, restored := intern.NewPool[int](100, 199), intern.NewPool[int](100, 199)
	testkit.NoError(t, json.Unmarshal(saved, loaded))
	for v := 9; v > 0; v-- {
		testkit.NoError(t, restored.AcquireID(v, uint32(100+v)))
	}
	for _, p := range []*intern.Pool[int]{loaded, restored} {
		id, _, _ := p.Acquire(10)
		testkit.Equal(t, "the first new id", id, 110)
	}

	// The highest id of the range sends the search round, whatever is restored after it.
	full := intern.NewPool[int](100, 199)
	testkit.NoError(t, errors.Join(full.AcquireID(1, 199), full.AcquireID(2, 150)))
	id, _, _ := full.Acquire(3)
	testkit.Equal(t, "the id after the last", id, 100)
}

func TestAReleaseDuringALoadTakesOneHolder(t *testing.T) {
	document := []byte(`{"a":{"id":0,"holders":5},"b":{"id":1,"holders":1},"c":{"id":2,"holders":1}}`)
	for range testkit.Size(500) {
		p := intern.NewPool[string](0, 9)
		testkit.Together(2, func(g int) {
			if g == 0 {
				if err := json.Unmarshal(document, p); err != nil {
					t.Error(err)
				}
				return
			}
			for _, err := p.Release(0); err != nil; _, err = p.Release(0) {
				runtime.Gosched()
			}
		})
		if n := p.Holders(0); n != 4 {
			t.Fatalf("the id has %d holders, want 4", n)
		}
	}
}

func TestScatteredIDsLeaveNoMemoryBehind(t *testing.T) {
	held := testkit.Retained(func() *intern.Pool[uint32] {
		p := intern.NewPool[uint32](0, 1<<31)
		for i := range uint32(5000) {
			testkit.NoError(t, p.AcquireID(i, i*8192))
			_, _ = p.Release(i * 8192)
		}
		return p
	})
	if held > 16<<10 {
		t.Errorf("an empty pool holds %d bytes", held)
	}
}
