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

func (m *lockedBimap) Insert(key string, value int) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if _, ok := m.values[key]; ok {
		return bimap.ErrDuplicateKey
	}
	if _, ok := m.keys[value]; ok {
		return bimap.ErrDuplicateValue
	}
	m.values[key], m.keys[value] = value, key
	return nil
}

func (m *lockedBimap) Delete(key string) (int, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	value, ok := m.values[key]
	if ok {
		delete(m.values, key)
		delete(m.keys, value)
	}
	return value, ok
}

func (m *lockedBimap) Len() int {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return len(m.values)
}

func (m *lockedBimap) clone() *lockedBimap {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return &lockedBimap{values: maps.Clone(m.values), keys: maps.Clone(m.keys)}
}

// lockedIDs is lockedBimap for other types. One generic type would cost the peer a
// wrapper around each call.
type lockedIDs struct {
	mu     sync.RWMutex
	values map[[16]byte]string
	keys   map[string][16]byte
}

func newLockedIDs() *lockedIDs {
	return &lockedIDs{values: map[[16]byte]string{}, keys: map[string][16]byte{}}
}

func (m *lockedIDs) Get(key [16]byte) (string, bool) {
	m.mu.RLock()
	value, ok := m.values[key]
	m.mu.RUnlock()
	return value, ok
}

func (m *lockedIDs) GetKey(value string) ([16]byte, bool) {
	m.mu.RLock()
	key, ok := m.keys[value]
	m.mu.RUnlock()
	return key, ok
}

func (m *lockedIDs) Insert(key [16]byte, value string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if _, ok := m.values[key]; ok {
		return bimap.ErrDuplicateKey
	}
	if _, ok := m.keys[value]; ok {
		return bimap.ErrDuplicateValue
	}
	m.values[key], m.keys[value] = value, key
	return nil
}

func (m *lockedIDs) Delete(key [16]byte) (string, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	value, ok := m.values[key]
	if ok {
		delete(m.values, key)
		delete(m.keys, value)
	}
	return value, ok
}

func (m *lockedIDs) Len() int {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return len(m.values)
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
