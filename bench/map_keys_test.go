package bench

import (
	"net/netip"
	"runtime"
	"testing"

	xsync4 "github.com/puzpuzpuz/xsync/v4"

	"github.com/tandem/tandem/concurrent"
)

type (
	ourMap[K comparable]  = concurrent.Map[K, int]
	peerMap[K comparable] = xsync4.Map[K, int]
)

// BenchmarkMapKeys loads keys of many kinds on two goroutines. A fifth are misses.
//
// The calls are spelled out for each type because a user's are: one made from
// generic code would go through a dictionary, and be inlined differently.
func BenchmarkMapKeys(b *testing.B) {
	each(b, "key", []named[func(*testing.B)]{
		{"uuid-text", textLoads(uuidText)},
		{"uuid-bytes", loads(uuidBytes,
			func(m *ourMap[[16]byte], k [16]byte) (int, bool) { return m.Load(k) },
			func(m *peerMap[[16]byte], k [16]byte) (int, bool) { return m.Load(k) })},
		{"addrport", loads(addrPort,
			func(m *ourMap[netip.AddrPort], k netip.AddrPort) (int, bool) { return m.Load(k) },
			func(m *peerMap[netip.AddrPort], k netip.AddrPort) (int, bool) { return m.Load(k) })},
		{"two-int32", loads(gridPoint,
			func(m *ourMap[[2]int32], k [2]int32) (int, bool) { return m.Load(k) },
			func(m *peerMap[[2]int32], k [2]int32) (int, bool) { return m.Load(k) })},
		{"short-text", textLoads(shortText)},
		{"int", loads(anyInt,
			func(m *ourMap[int], k int) (int, bool) { return m.Load(k) },
			func(m *peerMap[int], k int) (int, bool) { return m.Load(k) })},
		{"two-strings", loads(qualifiedName,
			func(m *ourMap[twoStrings], k twoStrings) (int, bool) { return m.Load(k) },
			func(m *peerMap[twoStrings], k twoStrings) (int, bool) { return m.Load(k) })},
		{"digest", loads(digest,
			func(m *ourMap[[32]byte], k [32]byte) (int, bool) { return m.Load(k) },
			func(m *peerMap[[32]byte], k [32]byte) (int, bool) { return m.Load(k) })},
		{"pointer", loads(pointers(),
			func(m *ourMap[*object], k *object) (int, bool) { return m.Load(k) },
			func(m *peerMap[*object], k *object) (int, bool) { return m.Load(k) })},
		{"interface", loads(boxed,
			func(m *ourMap[any], k any) (int, bool) { return m.Load(k) },
			func(m *peerMap[any], k any) (int, bool) { return m.Load(k) })},
		{"named-text", loads(namedText,
			func(m *ourMap[userName], k userName) (int, bool) { return m.Load(k) },
			func(m *peerMap[userName], k userName) (int, bool) { return m.Load(k) })},
		{"path", textLoads(longPath)},
		{"float64", loads(anyFloat64,
			func(m *ourMap[float64], k float64) (int, bool) { return m.Load(k) },
			func(m *peerMap[float64], k float64) (int, bool) { return m.Load(k) })},
		{"uint16", loads(anyUint16,
			func(m *ourMap[uint16], k uint16) (int, bool) { return m.Load(k) },
			func(m *peerMap[uint16], k uint16) (int, bool) { return m.Load(k) })},
		{"padded", loads(paddedStruct,
			func(m *ourMap[padded], k padded) (int, bool) { return m.Load(k) },
			func(m *peerMap[padded], k padded) (int, bool) { return m.Load(k) })},
		{"20-bytes", loads(bytes20,
			func(m *ourMap[[20]byte], k [20]byte) (int, bool) { return m.Load(k) },
			func(m *peerMap[[20]byte], k [20]byte) (int, bool) { return m.Load(k) })},
		{"64-bytes", loads(bytes64,
			func(m *ourMap[[64]byte], k [64]byte) (int, bool) { return m.Load(k) },
			func(m *peerMap[[64]byte], k [64]byte) (int, bool) { return m.Load(k) })},
		{"text-and-int", loads(versionedName,
			func(m *ourMap[textAndInt], k textAndInt) (int, bool) { return m.Load(k) },
			func(m *peerMap[textAndInt], k textAndInt) (int, bool) { return m.Load(k) })},
		{"mixed-text", textLoads(mixedText)},
	}, func(b *testing.B, run func(*testing.B)) { run(b) })
}

func textLoads(key func(int) string) func(*testing.B) {
	return loads(key,
		func(m *ourMap[string], k string) (int, bool) { return m.Load(k) },
		func(m *peerMap[string], k string) (int, bool) { return m.Load(k) })
}

func loads[K comparable](key func(int) K, ours func(*ourMap[K], K) (int, bool), peer func(*peerMap[K], K) (int, bool)) func(*testing.B) {
	return func(b *testing.B) {
		eachInt(b, "n", []int{1_000, 10_000, 1_000_000}, func(b *testing.B, n int) {
			p := drawProbes(b, key, n)
			b.Run("impl=tandem", func(b *testing.B) { timeLoads(b, p, concurrent.NewMap[K, int](), ours) })
			b.Run("impl=xsync4", func(b *testing.B) { timeLoads(b, p, xsync4.NewMap[K, int](), peer) })
		})
	}
}

// probes is what a map is to hold, and two goroutines' keys to load from it.
type probes[K any] struct {
	stored  []K // key i is bound to i
	streams [2][]K
	want    [2]tally
}

// tally is the number and the sum of the values found.
type tally struct{ hits, sum int }

// distinctNumbers returns, in random order, n numbers whose keys all differ.
func distinctNumbers[K comparable](b *testing.B, key func(int) K, n int) (numbers []int) {
	seen := make(map[K]bool, n)
	for i := 0; len(numbers) < n; i++ {
		if k := key(i); !seen[k] {
			seen[k], numbers = true, append(numbers, i)
		} else if i > 10*len(numbers) {
			b.Skipf("there are not %d keys of this kind", n)
		}
	}
	newRand(0).Shuffle(n, func(i, j int) { numbers[i], numbers[j] = numbers[j], numbers[i] })
	return numbers
}

func drawProbes[K comparable](b *testing.B, key func(int) K, n int) *probes[K] {
	numbers := distinctNumbers(b, key, n+n/4)
	p := new(probes[K])
	for _, number := range numbers[:n] {
		p.stored = append(p.stored, key(number))
	}
	length := 1 << 16 // too long for a branch predictor to learn
	if n > length {
		length = scriptOps / 2
	}
	for w := range p.streams {
		r := newRand(1 + w)
		for range length {
			i := r.IntN(len(numbers))
			p.streams[w] = append(p.streams[w], key(numbers[i]))
			if i < n {
				p.want[w].hits++
				p.want[w].sum += i
			}
		}
	}
	return p
}

func timeLoads[K any, M interface{ Store(K, int) }](b *testing.B, p *probes[K], m M, load func(M, K) (int, bool)) {
	for i, k := range p.stored {
		m.Store(k, i)
	}
	runtime.GC()
	for b.Loop() {
		together(2, func(w int) {
			for range scriptOps / 2 / len(p.streams[w]) {
				var got tally
				for _, k := range p.streams[w] {
					if v, ok := load(m, k); ok {
						got.hits++
						got.sum += v
					}
				}
				if got != p.want[w] {
					b.Errorf("found %+v, want %+v", got, p.want[w])
					return
				}
			}
		})
	}
	perOp(b, scriptOps)
}
