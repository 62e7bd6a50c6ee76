package bench

import (
	"runtime"
	"sync"
	"testing"

	"github.com/alphadose/haxmap"
	cmap "github.com/orcaman/concurrent-map/v2"
	xsync3 "github.com/puzpuzpuz/xsync/v3"
	xsync4 "github.com/puzpuzpuz/xsync/v4"

	"github.com/tandem/tandem/concurrent"
)

type oneWay interface {
	Load(key string) (int, bool)
	Store(key string, value int)
	Delete(key string)
}

var concurrentMaps = []named[func() oneWay]{
	{"tandem", func() oneWay { return concurrent.NewMap[string, int]() }},
	{"xsync3", func() oneWay { return xsync3.NewMapOf[string, int]() }},
	{"xsync4", func() oneWay { return xsync4.NewMap[string, int]() }},
	{"syncmap", func() oneWay { return new(syncMap) }},
	{"rwmutex", func() oneWay { return &lockedMap{m: map[string]int{}} }},
	{"orcaman", func() oneWay { return &orcamanMap{cmap.New[int]()} }},
	{"haxmap", func() oneWay { return haxMap{haxmap.New[string, int]()} }},
}

type syncMap struct{ m sync.Map }

func (m *syncMap) Store(key string, value int) { m.m.Store(key, value) }
func (m *syncMap) Delete(key string)           { m.m.Delete(key) }

func (m *syncMap) Load(key string) (int, bool) {
	if v, ok := m.m.Load(key); ok {
		return v.(int), true
	}
	return 0, false
}

type lockedMap struct {
	mu sync.RWMutex
	m  map[string]int
}

func (m *lockedMap) Load(key string) (int, bool) {
	m.mu.RLock()
	value, ok := m.m[key]
	m.mu.RUnlock()
	return value, ok
}

func (m *lockedMap) Store(key string, value int) {
	m.mu.Lock()
	m.m[key] = value
	m.mu.Unlock()
}

func (m *lockedMap) Delete(key string) {
	m.mu.Lock()
	delete(m.m, key)
	m.mu.Unlock()
}

type orcamanMap struct {
	m cmap.ConcurrentMap[string, int]
}

func (m *orcamanMap) Load(key string) (int, bool) { return m.m.Get(key) }
func (m *orcamanMap) Store(key string, value int) { m.m.Set(key, value) }
func (m *orcamanMap) Delete(key string)           { m.m.Remove(key) }

type haxMap struct{ m *haxmap.Map[string, int] }

func (m haxMap) Load(key string) (int, bool) { return m.m.Get(key) }
func (m haxMap) Store(key string, value int) { m.m.Set(key, value) }
func (m haxMap) Delete(key string)           { m.m.Del(key) }

func filledMap(m oneWay, keys *corpus) oneWay {
	for i := range keys.len() {
		m.Store(keys.at(i), i)
	}
	return m
}

func playMap(m oneWay, s *script) {
	for i, step := range s.steps {
		switch step.verb {
		case get:
			m.Load(s.read(i))
		case put:
			m.Store(s.write(i), step.value)
		default:
			m.Delete(s.read(i))
		}
	}
}

func BenchmarkMap(b *testing.B) {
	eachInt(b, "n", sizes, func(b *testing.B, n int) {
		keys := distinctKeys(n)
		each(b, "impl", concurrentMaps, func(b *testing.B, create func() oneWay) {
			m := filledMap(create(), keys)
			eachInt(b, "writes", writePercents, func(b *testing.B, writes int) {
				eachCrowd(b, func(b *testing.B, g int) {
					scripts := scriptsFor(mapScript, n, writes, g)
					play := func() { together(g, func(w int) { playMap(m, scripts[w]) }) }
					play() // so that every timed pass finds the same keys there
					runtime.GC()
					for b.Loop() {
						play()
					}
					perOp(b, scriptOps)
				})
			})
		})
	})
}

// BenchmarkMapMemory does not count the keys' text.
func BenchmarkMapMemory(b *testing.B) {
	eachInt(b, "n", sizes, func(b *testing.B, n int) {
		keys := distinctKeys(n)
		each(b, "impl", concurrentMaps, func(b *testing.B, create func() oneWay) {
			footprint(b, n, 0, func() oneWay { return filledMap(create(), keys) })
		})
	})
}

func BenchmarkMapGrowth(b *testing.B) {
	keys := distinctKeys(10_000_000)
	each(b, "impl", concurrentMaps, func(b *testing.B, create func() oneWay) {
		grow(b, keys.len(), func() func(int) {
			m := create()
			return func(i int) { m.Store(keys.at(i), i) }
		})
	})
}
