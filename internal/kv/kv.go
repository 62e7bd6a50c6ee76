// Package kv is the map under concurrent.Map: a table of immutable entries, each
// write of which is one CAS.
//
// Clear replaces the whole Map. A call that loaded the old one began before the
// Clear, so it takes effect just before it.
package kv

import (
	"errors"
	"fmt"
	"unsafe" // Converts between entries and the table's opaque records.

	"github.com/tandem/tandem/internal/hashing"
	"github.com/tandem/tandem/internal/lanes"
	"github.com/tandem/tandem/internal/table"
)

// ErrNaN refuses a key that is not equal to itself.
var ErrNaN = errors.New("tandem: key is not equal to itself (NaN)")

// Entry is a key and its value. Each write makes a new one, so its address
// tells whether a key has been written.
type Entry[K, V any] struct {
	_     [0]uint32 // aligns it as a table.Record
	Key   K
	Value V
}

// NewEntry returns an entry at an address of its own.
func NewEntry[K, V any](key K, value V) *Entry[K, V] {
	if unsafe.Sizeof(Entry[K, V]{}) == 0 {
		return (*Entry[K, V])(unsafe.Pointer(new(uint32)))
	}
	return &Entry[K, V]{Key: key, Value: value}
}

// Get returns the value of an entry that may be nil.
func (e *Entry[K, V]) Get() (value V, ok bool) {
	if e == nil {
		return value, false
	}
	return e.Value, true
}

// Map is the entries between two Clears.
type Map[K comparable, V any] struct {
	Table table.Table[K]
	count lanes.Counter
}

// New returns an empty map.
func New[K comparable, V any](identity hashing.Identity[K], capacity int) *Map[K, V] {
	m := new(Map[K, V])
	m.Table.Init(identity, unsafe.Offsetof(Entry[K, V]{}.Key), capacity)
	return m
}

// Len is exact when no write is in flight.
func (m *Map[K, V]) Len() int { return m.count.Sum() }

// Find returns key's entry, or nil.
func (m *Map[K, V]) Find(key K) *Entry[K, V] { return (*Entry[K, V])(m.Table.Find(key)) }

// Put binds key to value, and returns the entry that it replaced.
func (m *Map[K, V]) Put(key K, value V) *Entry[K, V] {
	h := m.Table.Identity.Hash(key)
	m.Table.Expect(h)
	e := NewEntry(key, value)
	for {
		s := m.Table.Seek(h, key)
		if old := (*Entry[K, V])(s.Record); m.swap(h, &s, e) {
			return old
		}
	}
}

// Remove removes key's entry, and returns it.
func (m *Map[K, V]) Remove(key K) *Entry[K, V] {
	h := m.Table.Identity.Hash(key)
	for {
		s := m.Table.Seek(h, key)
		if old := (*Entry[K, V])(s.Record); old == nil || m.swap(h, &s, nil) {
			return old
		}
	}
}

// Replace makes e key's entry if old is. Either may be nil, for none.
func (m *Map[K, V]) Replace(key K, old, e *Entry[K, V]) bool {
	h := m.Table.Identity.Hash(key)
	for {
		s := m.Table.Seek(h, key)
		if s.Record != table.Record(old) {
			return false
		}
		if e == old || m.swap(h, &s, e) {
			return true
		}
	}
}

func (m *Map[K, V]) swap(h uint64, s *table.Spot, e *Entry[K, V]) bool {
	added := s.Record == nil
	if added && m.Table.Identity.IsNaN(e.Key) {
		panic(ErrNaN)
	}
	if !m.Table.Swap(h, s, table.Record(e)) {
		return false
	}
	if added {
		m.count.Add(1)
		m.Table.Tidy(h, s)
	} else if e == nil {
		m.count.Add(-1)
		m.Table.Tidy(h, s)
	}
	return true
}

// Scan yields the entries as [table.Table.Scan] does.
func (m *Map[K, V]) Scan(yield func(*Entry[K, V]) bool) {
	m.Table.Scan(func(r table.Record) bool { return yield((*Entry[K, V])(r)) })
}

// Check tests the invariants of a map that nobody is writing.
func (m *Map[K, V]) Check() error {
	n := 0
	for range m.Scan {
		n++
	}
	if n != m.Len() {
		return fmt.Errorf("%d entries, but a count of %d", n, m.Len())
	}
	return m.Table.Check()
}
