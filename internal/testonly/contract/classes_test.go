package contract_test

import (
	"fmt"
	"io/fs"
	"maps"
	"math"
	"net/netip"
	"runtime"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"unsafe" // Scribbles on a blank field.

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

// parcel is a value that only the container keeps alive.
type parcel struct {
	_    byte
	text *string
	rest []int
}

func parcelOf(n int) parcel {
	text := strconv.Itoa(n)
	return parcel{text: &text, rest: []int{n}}
}

func (p parcel) holds(n int) bool { return *p.text == strconv.Itoa(n) && p.rest[0] == n }

// collecting runs f while the collector runs again and again.
func collecting(f func()) {
	var done atomic.Bool
	testkit.Together(2, func(g int) {
		if g == 0 {
			defer done.Store(true)
			f()
			return
		}
		for !done.Load() {
			runtime.GC()
		}
	})
}

// agreesWithAGoMap makes random calls on each kind of container. key(i) must give an
// equal key in new memory each time, so that a pointer which the collector cannot see
// leads to a wrong answer.
func agreesWithAGoMap[K comparable](key func(i int) K) func(*testing.T) {
	return func(t *testing.T) {
		const keys = 150
		var (
			m   concurrent.Map[K, parcel]
			b   bimap.Map[K, int]
			d   intern.DupIndexerOf[K]
			ids = map[K]uint32{}
		)
		rng, want := testkit.Rand(t), map[K]int{}
		collecting(func() {
			for n := range testkit.Size(4000) {
				i := rng.IntN(keys)
				switch rng.IntN(4) {
				case 0:
					m.Delete(key(i))
					b.Delete(key(i))
					delete(want, key(i))
				case 1:
					m.Store(key(i), parcelOf(n))
					b.Inverse().ForcePut(n, key(i))
					want[key(i)] = n
				case 2:
					m.Compute(key(i), func(parcel, bool) (parcel, concurrent.Op) { return parcelOf(n), concurrent.Store })
					_, _, _ = b.Compute(key(i), func(int, bool) (int, bimap.Op) { return n, bimap.Store })
					want[key(i)] = n
				}
				if _, ok := ids[key(i)]; !ok {
					ids[key(i)] = uint32(len(ids))
				}
				p, inMap := m.Load(key(i))
				got, inBimap := b.Get(key(i))
				if w, ok := want[key(i)]; inMap != ok || inBimap != ok || ok && (!p.holds(w) || got != w) || d.Insert(key(i)) != ids[key(i)] {
					t.Errorf("after %d calls, the containers disagree with a Go map about %v", n, key(i))
					return
				}
			}
			clone, frozen, dict := m.Clone(), b.Freeze(), d.Freeze()
			m.Clear()
			b.Clear()
			d.Reset()
			runtime.GC()
			thawed := frozen.Unfreeze()
			for k, w := range want {
				p, _ := clone.Load(k)
				back, _ := thawed.GetKey(w)
				if id, _ := dict.Lookup(k); !p.holds(w) || !frozen.ContainsPair(k, w) || back != k || id != ids[k] {
					t.Errorf("a copy has lost %v", k)
				}
			}
			if !maps.Equal(maps.Collect(frozen.All()), want) || clone.Len() != len(want) {
				t.Errorf("the copies hold %d and %d entries, want %d", frozen.Len(), clone.Len(), len(want))
			}
		})
	}
}

func TestEveryClassOfKeyAgreesWithAGoMap(t *testing.T) {
	type blank struct{ A, _ int32 }
	type pointed struct {
		A int8
		P *[200]int
		B int16
	}
	type mixed struct {
		A, B string
		F    float32
		E    error
	}
	text := func(i int) string { return strings.Repeat("k", i%70) + strconv.Itoa(i) }
	objects, scribble := new([200][200]int), byte(0)
	zero := func() float64 { scribble++; return math.Copysign(0, float64(scribble%2)-0.5) }
	t.Run("text", agreesWithAGoMap(text))
	t.Run("no size", agreesWithAGoMap(func(int) [0]string { return [0]string{} }))
	t.Run("uint16", agreesWithAGoMap(func(i int) uint16 { return uint16(i * 257) }))
	t.Run("blank field", agreesWithAGoMap(func(i int) blank {
		k := blank{A: int32(i)}
		scribble++
		(*[8]byte)(unsafe.Pointer(&k))[5] = scribble
		return k
	}))
	t.Run("UUID", agreesWithAGoMap(func(i int) (k [16]byte) { k[i%16] = byte(i); return k }))
	t.Run("pointer and padding", agreesWithAGoMap(func(i int) pointed { return pointed{int8(i % 2), &objects[i/4], int16(i / 2 % 2)} }))
	t.Run("address", agreesWithAGoMap(func(i int) netip.AddrPort {
		return netip.MustParseAddrPort(fmt.Sprintf("[fe80::%d%%zone%d]:%d", i%3, i/9, i/3%3))
	}))
	t.Run("strings, a float and an error", agreesWithAGoMap(func(i int) mixed {
		return mixed{text(i % 5), text(i / 10), float32(zero()), []error{nil, fs.ErrExist}[i/5%2]}
	}))
	t.Run("interface", agreesWithAGoMap(func(i int) any {
		return []any{nil, i << 20, text(i), [2]float64{zero(), float64(i)}, struct{}{}}[i%5]
	}))
}
