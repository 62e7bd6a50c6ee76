package bimap

import (
	"errors"

	"github.com/tandem/tandem/internal/base/codec"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/frozen/flat"
	"github.com/tandem/tandem/internal/lockfree/pairs"
)

// anchored lets a YAML package save a [Map] that a struct holds by value.
type anchored struct{ at typed.Anchor }

// MarshalYAML is MarshalJSON for YAML. It is lock-free.
func (a anchored) MarshalYAML() (any, error) { return (*pairs.Map)(a.at.Load()).YAML() }

// IsZero reports whether this is an empty map that no constructor made, for omitzero and
// omitempty. It is wait-free.
func (a anchored) IsZero() bool { return !a.at.Made && (*pairs.Map)(a.at.Load()).IsEmpty() }

func (m *Map[K, V]) saved() *codec.Container { return m.view().Saved(refusalOf[K, V]) }

// MarshalJSON encodes a snapshot of the pairs, in a fixed order: as an object where
// encoding/json allows the key type, else as an array of [key, value]. Text that is not
// valid UTF-8 is an error, as is a key or value that would not come back the same. It is
// lock-free.
func (m *Map[K, V]) MarshalJSON() ([]byte, error) { return m.saved().ToJSON() }

// GobEncode is MarshalJSON for gob, which keeps any bytes. It is lock-free.
func (m *Map[K, V]) GobEncode() ([]byte, error) { return m.saved().ToGob() }

// UnmarshalJSON adds the pairs in data as [Map.InsertAll] does: atomically, and not at all
// if a key or value is repeated or taken. It is lock-free.
func (m *Map[K, V]) UnmarshalJSON(data []byte) error { return m.saved().FromJSON(data) }

// UnmarshalYAML is UnmarshalJSON for YAML. It is lock-free.
func (m *Map[K, V]) UnmarshalYAML(unmarshal func(any) error) error {
	return m.saved().FromYAML(unmarshal)
}

// GobDecode is UnmarshalJSON for gob. It is lock-free.
func (m *Map[K, V]) GobDecode(data []byte) error { return m.saved().FromGob(data) }

func (f *Frozen[K, V]) loaded() *codec.Container {
	if f.Len() > 0 {
		return &codec.Container{Err: errFrozenNotEmpty}
	}
	empty := f.Unfreeze()
	return empty.view().Gathered(refusalOf[K, V], func(c *flat.Columns) { f.set(c) })
}

var errFrozenNotEmpty = errors.New("bimap: cannot decode into a Frozen that is not empty; decode into a new one")

// MarshalJSON encodes the pairs as [Map.MarshalJSON] does.
func (f Frozen[K, V]) MarshalJSON() ([]byte, error) { return f.columns().Saved().ToJSON() }

// MarshalYAML is MarshalJSON for YAML.
func (f Frozen[K, V]) MarshalYAML() (any, error) { return f.columns().Saved().ToYAML() }

// GobEncode is MarshalJSON for gob, which keeps any bytes.
func (f Frozen[K, V]) GobEncode() ([]byte, error) { return f.columns().Saved().ToGob() }

// IsZero reports whether f is the zero value, for omitzero and omitempty.
func (f Frozen[K, V]) IsZero() bool { return f.inverse == nil }

// UnmarshalJSON fills an empty Frozen, which must not be shared yet. If a key or value is
// repeated, it stays empty.
func (f *Frozen[K, V]) UnmarshalJSON(data []byte) error { return f.loaded().FromJSON(data) }

// UnmarshalYAML is UnmarshalJSON for YAML.
func (f *Frozen[K, V]) UnmarshalYAML(unmarshal func(any) error) error {
	return f.loaded().FromYAML(unmarshal)
}

// GobDecode is UnmarshalJSON for gob.
func (f *Frozen[K, V]) GobDecode(data []byte) error { return f.loaded().FromGob(data) }
