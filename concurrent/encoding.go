package concurrent

import (
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/lockfree/kv"
)

// anchored lets a YAML package save a [Map] that a struct holds by value.
type anchored struct{ at typed.Anchor }

// MarshalYAML is MarshalJSON for YAML. It never waits.
func (a anchored) MarshalYAML() (any, error) { return (*kv.Map)(a.at.Load()).YAML() }

// IsZero reports whether this is an empty map that no constructor made, for omitzero and
// omitempty. It is wait-free.
func (a anchored) IsZero() bool { return !a.at.Made && (*kv.Map)(a.at.Load()).IsEmpty() }

// MarshalJSON encodes the entries that Range yields, in a fixed order: as an object where
// encoding/json allows the key type, else as an array of [key, value]. Text that is not
// valid UTF-8 is an error, as is a key that would not come back the same. The values fare
// as in a Go map. It never waits.
func (m *Map[K, V]) MarshalJSON() ([]byte, error) { return m.ready().Saved().ToJSON() }

// GobEncode is MarshalJSON for gob, which keeps any bytes. It never waits.
func (m *Map[K, V]) GobEncode() ([]byte, error) { return m.ready().Saved().ToGob() }

// UnmarshalJSON stores the entries in data, as decoding into a Go map does. If data is bad
// or repeats a key, nothing changes. It is lock-free, and atomic for each entry.
func (m *Map[K, V]) UnmarshalJSON(data []byte) error { return m.ready().Saved().FromJSON(data) }

// UnmarshalYAML is UnmarshalJSON for YAML. It is lock-free, and atomic for each entry.
func (m *Map[K, V]) UnmarshalYAML(unmarshal func(any) error) error {
	return m.ready().Saved().FromYAML(unmarshal)
}

// GobDecode is UnmarshalJSON for gob. It is lock-free, and atomic for each entry.
func (m *Map[K, V]) GobDecode(data []byte) error { return m.ready().Saved().FromGob(data) }
