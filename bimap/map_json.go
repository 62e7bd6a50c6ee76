package bimap

import (
	"errors"
	"fmt"

	"github.com/tandem/tandem/internal/jsonx"
	"github.com/tandem/tandem/internal/pairs"
)

func decodeColumns[K, V comparable](data []byte) (keys []K, values []V, err error) {
	err = jsonx.UnmarshalMap(data, func(key K, value V) error {
		keys, values = append(keys, key), append(values, value)
		return jsonx.CheckHashable(value)
	})
	if err != nil {
		return nil, nil, fmt.Errorf("bimap: decoding JSON: %w", err)
	}
	return keys, values, nil
}

// MarshalJSON encodes the pairs at one instant, in a fixed order: as an object
// where encoding/json allows the key type, else as an array of [key, value]. Text
// that is not valid UTF-8 is an error. It is lock-free.
func (m *Map[K, V]) MarshalJSON() ([]byte, error) { return jsonx.MarshalMap(m.snapshot().all) }

// UnmarshalJSON adds the pairs in data as [Map.InsertAll] does: all at one
// instant, or none if a key or value is repeated or taken. It is lock-free.
func (m *Map[K, V]) UnmarshalJSON(data []byte) error {
	keys, values, err := decodeColumns[K, V](data)
	if err != nil {
		return err
	}
	return m.insertAll(keys, values)
}

// MarshalJSON encodes the pairs as [Map.MarshalJSON] does.
func (f *Frozen[K, V]) MarshalJSON() ([]byte, error) { return jsonx.MarshalMap(f.All()) }

// UnmarshalJSON fills an empty Frozen, which must not be shared yet. If a key or
// value is repeated, it stays empty.
func (f *Frozen[K, V]) UnmarshalJSON(data []byte) error {
	if f.Len() > 0 {
		return errors.New("bimap: cannot decode into a Frozen that is not empty")
	}
	keys, values, err := decodeColumns[K, V](data)
	if err != nil {
		return err
	}
	c := f.columns()
	// Copies of the exact length shed the spare room that decoding left.
	c.keys, c.values = append(make([]K, 0, len(keys)), keys...), append(make([]V, 0, len(values)), values...)
	decoded, err := freezeDistinct(pairs.New(c.keyIdentity, c.valueIdentity, 0), c.keys, c.values)
	if err == nil {
		f.set(decoded.keys, decoded.values)
	}
	return err
}
