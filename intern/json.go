package intern

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/tandem/tandem/internal/hashing"
	"github.com/tandem/tandem/internal/ids"
	"github.com/tandem/tandem/internal/jsonx"
	"github.com/tandem/tandem/internal/show"
)

var errNotEmpty = errors.New("intern: cannot decode into a dictionary that is not empty")

// decode inserts the array in data into an empty, private indexer.
func decode[T any](data []byte, insert func(T) (uint32, error)) error {
	var next uint32
	err := jsonx.UnmarshalList(data, func(v T) error {
		id, err := insert(v)
		if err == nil && id != next {
			return fmt.Errorf("duplicate %s at positions %d and %d", show.Value(v), id, next)
		}
		next++
		return err
	})
	if err == nil || errors.Is(err, ErrFull) {
		return err
	}
	return fmt.Errorf("intern: decoding JSON: %w", err)
}

// MarshalJSON encodes the strings at one instant as an array in order of id. A
// string that is not valid UTF-8 is an error. It never waits.
func (d *DupIndexer) MarshalJSON() ([]byte, error) { return jsonx.MarshalList(d.prefix().values) }

// UnmarshalJSON fills an empty indexer from an array of distinct strings, at one
// instant or not at all. An insert that races with it may be lost, as with Reset.
func (d *DupIndexer) UnmarshalJSON(data []byte) error {
	decoded := ids.NewText(d.limits)
	if err := decode(data, func(s string) (uint32, error) {
		id, _ := decoded.Insert(s)
		return id, ids.FullIfNone(id)
	}); err != nil {
		return err
	}
	if old := d.state.Load(); old != nil && old.Len() > 0 || !d.state.CompareAndSwap(old, decoded) {
		return errNotEmpty
	}
	return nil
}

// MarshalJSON encodes the strings as an array in order of id. A string that is
// not valid UTF-8 is an error.
func (f *Frozen) MarshalJSON() ([]byte, error) { return jsonx.MarshalList(f.prefix().values) }

// UnmarshalJSON fills an empty Frozen, which must not be shared yet, from an
// array of distinct strings.
func (f *Frozen) UnmarshalJSON(data []byte) error {
	if f.Len() > 0 {
		return errNotEmpty
	}
	var d DupIndexer
	if err := d.UnmarshalJSON(data); err != nil {
		return err
	}
	*f = *d.Freeze()
	return nil
}

// MarshalJSON encodes the values at one instant as an array in order of id. It
// never waits.
func (d *DupIndexerOf[T]) MarshalJSON() ([]byte, error) {
	values := d.writable().Column()
	return jsonx.MarshalItems(values.Reflect())
}

// UnmarshalJSON is [DupIndexer.UnmarshalJSON] for values.
func (d *DupIndexerOf[T]) UnmarshalJSON(data []byte) error {
	old := d.writable()
	decoded := indexerOf[T](old.Emptied())
	err := decode(data, func(v T) (uint32, error) {
		if old.Identity.Class != hashing.UserHashed {
			if err := jsonx.CheckHashable(v); err != nil {
				return None, err
			}
		}
		return decoded.TryInsert(v)
	})
	if err != nil {
		return err
	}
	if old.Len() > 0 || !d.state.CompareAndSwap(old, decoded.state.Load()) {
		return errNotEmpty
	}
	return nil
}

// MarshalJSON encodes the values as an array in order of id.
func (f *FrozenOf[T]) MarshalJSON() ([]byte, error) {
	return jsonx.MarshalItems(reflect.ValueOf(f.values()))
}

// UnmarshalJSON fills an empty FrozenOf, which must not be shared yet, from an
// array of distinct values.
func (f *FrozenOf[T]) UnmarshalJSON(data []byte) error {
	if f.Len() > 0 {
		return errNotEmpty
	}
	d := f.Unfreeze()
	if err := d.UnmarshalJSON(data); err != nil {
		return err
	}
	*f = *d.Freeze()
	return nil
}
