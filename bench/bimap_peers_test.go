package bench

import (
	"maps"
	"sync"

	xsync4 "github.com/puzpuzpuz/xsync/v4"

	"github.com/tandem/tandem/bimap"
)

type twoWay interface {
	Get(key string) (int, bool)
	GetKey(value int) (string, bool)
	Put(key string, value int) error
}

var bimaps = []named[func() twoWay]{
	{"tandem", func() twoWay { return bimap.New[string, int]() }},
	{"rwmutex", func() twoWay { return newLockedBimap() }},
	{"xsync4", func() twoWay {
		return &tornBimap{values: xsync4.NewMap[string, int](), keys: xsync4.NewMap[int, string]()}
	}},
}

type lockedBimap struct {
	mu     sync.RWMutex
	values map[string]int
	keys   map[int]string
}

func newLockedBimap() *lockedBimap {
	return &lockedBimap{values: map[string]int{}, keys: map[int]string{}}
}

func (m *lockedBimap) Get(key string) (int, bool) {
	m.mu.RLock()
	value, ok := m.values[key]
	m.mu.RUnlock()
	return value, ok
}

func (m *lockedBimap) GetKey(value int) (string, bool) {
	m.mu.RLock()
	key, ok := m.keys[value]
	m.mu.RUnlock()
	return key, ok
}

func (m *lockedBimap) Put(key string, value int) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if holder, ok := m.keys[value]; ok && holder != key {
		return bimap.ErrDuplicateValue
	}
	if old, ok := m.values[key]; ok {
		delete(m.keys, old)
	}
	m.values[key], m.keys[value] = value, key
	return nil
}

func (m *lockedBimap) clone() *lockedBimap {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return &lockedBimap{values: maps.Clone(m.values), keys: maps.Clone(m.keys)}
}

// tornBimap has lock-free reads, which can see one direction without the other.
type tornBimap struct {
	values *xsync4.Map[string, int]
	keys   *xsync4.Map[int, string]
	_      [64]byte
	mu     sync.Mutex
}

func (m *tornBimap) Get(key string) (int, bool)      { return m.values.Load(key) }
func (m *tornBimap) GetKey(value int) (string, bool) { return m.keys.Load(value) }

func (m *tornBimap) Put(key string, value int) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if holder, ok := m.keys.Load(value); ok && holder != key {
		return bimap.ErrDuplicateValue
	}
	if old, ok := m.values.LoadAndStore(key, value); ok {
		m.keys.Delete(old)
	}
	m.keys.Store(value, key)
	return nil
}
