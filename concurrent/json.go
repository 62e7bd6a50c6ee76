package concurrent

import (
	"fmt"

	"github.com/tandem/tandem/internal/jsonx"
	"github.com/tandem/tandem/internal/kv"
	"github.com/tandem/tandem/internal/show"
)

// MarshalJSON encodes the entries that Range yields, in a fixed order: as an
// object where encoding/json allows the key type, else as an array of
// [key, value]. Text that is not valid UTF-8 is an error. It never waits.
func (m *Map[K, V]) MarshalJSON() ([]byte, error) { return jsonx.MarshalMap(m.All()) }

// UnmarshalJSON stores the entries in data, as decoding into a Go map does. If
// data is bad or repeats a key, nothing changes. It is lock-free, and atomic for
// each entry.
func (m *Map[K, V]) UnmarshalJSON(data []byte) error {
	identity := m.writable().Table.Identity.Reseeded()
	decoded := kv.New[K, V](identity, 0)
	err := jsonx.UnmarshalMap(data, func(key K, value V) error {
		if identity.IsNaN(key) {
			return ErrNaN
		}
		if decoded.Put(key, value) != nil {
			return fmt.Errorf("duplicate key %s", show.Value(key))
		}
		return nil
	})
	if err != nil {
		return fmt.Errorf("concurrent: decoding JSON: %w", err)
	}
	for e := range decoded.Scan {
		m.Store(e.Key, e.Value)
	}
	return nil
}
