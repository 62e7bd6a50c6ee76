package bench

import (
	"strings"
	"sync"
	"unique"

	"github.com/alphadose/haxmap"
	cmap "github.com/orcaman/concurrent-map/v2"
	xsync3 "github.com/puzpuzpuz/xsync/v3"
	xsync4 "github.com/puzpuzpuz/xsync/v4"

	"github.com/tandem/tandem/intern"
)

// An interner stores the id of each string in ids. Each has a loop of its own, so
// that none pays for an indirect call on a hit. All copy a new string, since the
// caller's is a view of a larger buffer.
type interner func(ids []uint32, ss []string)

// names is the slice that a peer needs to turn an id back into its string.
type names struct {
	mu  sync.Mutex
	all []string
}

func (n *names) add(s string) uint32 {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.all = append(n.all, s)
	return uint32(len(n.all) - 1)
}

var interners = []named[func() interner]{
	{"tandem", func() interner {
		d := intern.New()
		return func(ids []uint32, ss []string) {
			for i, s := range ss {
				ids[i] = d.Insert(s)
			}
		}
	}},
	{"tandem-batch", func() interner {
		d := intern.New()
		return func(ids []uint32, ss []string) {
			if _, err := d.InsertBatch(ids[:0], ss); err != nil {
				panic(err)
			}
		}
	}},
	{"rwmutex", func() interner {
		var mu sync.RWMutex
		var all []string
		m := map[string]uint32{}
		return func(ids []uint32, ss []string) {
			for i, s := range ss {
				mu.RLock()
				id, ok := m[s]
				mu.RUnlock()
				if !ok {
					s = strings.Clone(s)
					mu.Lock()
					if id, ok = m[s]; !ok {
						id, all = uint32(len(all)), append(all, s)
						m[s] = id
					}
					mu.Unlock()
				}
				ids[i] = id
			}
		}
	}},
	{"xsync3", func() interner {
		m, n := xsync3.NewMapOf[string, uint32](), new(names)
		return func(ids []uint32, ss []string) {
			for i, s := range ss {
				id, ok := m.Load(s)
				if !ok {
					s := strings.Clone(s)
					id, _ = m.LoadOrCompute(s, func() uint32 { return n.add(s) })
				}
				ids[i] = id
			}
		}
	}},
	{"xsync4", func() interner {
		m, n := xsync4.NewMap[string, uint32](), new(names)
		return func(ids []uint32, ss []string) {
			for i, s := range ss {
				id, ok := m.Load(s)
				if !ok {
					s := strings.Clone(s)
					id, _ = m.LoadOrCompute(s, func() (uint32, bool) { return n.add(s), false })
				}
				ids[i] = id
			}
		}
	}},
	{"syncmap", func() interner {
		m, n := new(sync.Map), new(names)
		return func(ids []uint32, ss []string) {
			for i, s := range ss {
				id, ok := m.Load(s)
				if !ok {
					s := strings.Clone(s)
					n.mu.Lock()
					if id, ok = m.LoadOrStore(s, uint32(len(n.all))); !ok {
						n.all = append(n.all, s)
					}
					n.mu.Unlock()
				}
				ids[i] = id.(uint32)
			}
		}
	}},
	{"unique", func() interner { // gives no ids, and forgets a string unless its handle is kept
		var mu sync.Mutex
		var kept [][]unique.Handle[string]
		return func(_ []uint32, ss []string) {
			handles := make([]unique.Handle[string], len(ss))
			for i, s := range ss {
				handles[i] = unique.Make(s)
			}
			mu.Lock()
			kept = append(kept, handles)
			mu.Unlock()
		}
	}},
	{"orcaman", func() interner {
		m, n := cmap.New[uint32](), new(names)
		return func(ids []uint32, ss []string) {
			for i, s := range ss {
				id, ok := m.Get(s)
				if !ok {
					s := strings.Clone(s)
					id = m.Upsert(s, 0, func(found bool, id, _ uint32) uint32 {
						if found {
							return id
						}
						return n.add(s)
					})
				}
				ids[i] = id
			}
		}
	}},
	{"haxmap", func() interner { // its GetOrCompute may build twice, which would leave gaps
		m, n := haxmap.New[string, uint32](), new(names)
		return func(ids []uint32, ss []string) {
			for i, s := range ss {
				id, ok := m.Get(s)
				if !ok {
					s := strings.Clone(s)
					n.mu.Lock()
					if id, ok = m.GetOrSet(s, uint32(len(n.all))); !ok {
						n.all = append(n.all, s)
					}
					n.mu.Unlock()
				}
				ids[i] = id
			}
		}
	}},
	{unlocked, func() interner {
		var all []string
		m := map[string]uint32{}
		return func(ids []uint32, ss []string) {
			for i, s := range ss {
				id, ok := m[s]
				if !ok {
					s = strings.Clone(s)
					id, all = uint32(len(all)), append(all, s)
					m[s] = id
				}
				ids[i] = id
			}
		}
	}},
}

// unlocked names a peer that only one goroutine may write.
const unlocked = "unlocked"
