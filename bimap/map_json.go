package bimap

import (
	"errors"

	"github.com/tandem/tandem/internal/pairs"
)

// MarshalJSON encodes the pairs at one instant, in a fixed order: as an object
// where encoding/json allows the key type, else as an array of [key, value]. Text
// that is not valid UTF-8 is an error. It is lock-free.
func (m *Map[K, V]) MarshalJSON() ([]byte, error) { return m.view().Columns().MarshalJSON() }

// UnmarshalJSON adds the pairs in data as [Map.InsertAll] does: all at one
// instant, or none if a key or value is repeated or taken. It is lock-free.
func (m *Map[K, V]) UnmarshalJSON(data []byte) error {
	c, err := pairs.Decode(m.view().Empty(), data)
	if err != nil {
		return err
	}
	return m.errorOf(m.view().InsertAll(c.Sides[0], c.Sides[1]))
}

// MarshalJSON encodes the pairs as [Map.MarshalJSON] does.
func (f *Frozen[K, V]) MarshalJSON() ([]byte, error) { return f.columns().MarshalJSON() }

// UnmarshalJSON fills an empty Frozen, which must not be shared yet. If a key or
// value is repeated, it stays empty.
func (f *Frozen[K, V]) UnmarshalJSON(data []byte) error {
	if f.Len() > 0 {
		return errors.New("bimap: cannot decode into a Frozen that is not empty")
	}
	c, err := pairs.Decode(f.columns(), data)
	if err != nil {
		return err
	}
	empty := f.Unfreeze()
	if err = empty.errorOf(empty.view().Distinct(c)); err == nil {
		f.set(c.Clone()) // sheds the spare room that decoding left
	}
	return err
}
