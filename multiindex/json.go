package multiindex

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/jsonx"
)

// MarshalJSON encodes the rows of one instant as an array, in the order of All.
// Text that JSON would alter is an error. It never waits.
func (t *Table[T]) MarshalJSON() ([]byte, error) { return t.Snapshot().MarshalJSON() }

// MarshalJSON is [Table.MarshalJSON]. To decode, use a table. It never waits.
func (s *Snapshot[T]) MarshalJSON() ([]byte, error) {
	data, err := jsonx.MarshalList(s.All())
	if err != nil {
		return nil, fmt.Errorf("multiindex: encoding JSON: %w", err)
	}
	return data, nil
}

// UnmarshalJSON inserts an array's rows, all at one instant or none. A row that
// collides with the table or with an earlier one is a [*DuplicateError]. A null
// row is an error too, as is an array or object in a key that is compared with ==.
// The table must come from [New], since JSON holds no indexes. It waits for other
// writers.
func (t *Table[T]) UnmarshalJSON(data []byte) error {
	if t.current.Load() == nil {
		return errors.New("multiindex: cannot decode into a zero Table; make it with New first")
	}
	var rows []T
	if err := jsonx.UnmarshalList(data, func(row T) error {
		// No key function expects a nil row.
		if v := reflect.ValueOf(row); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
			return fmt.Errorf("item %d is null", len(rows))
		}
		for _, x := range t.view().schema.indexes {
			if x.checkDecoded == nil {
				continue
			}
			if err := x.checkDecoded(row); err != nil {
				return fmt.Errorf("key of item %d in index %q: %w", len(rows), x.name, err)
			}
		}
		rows = append(rows, row)
		return nil
	}); err != nil {
		return fmt.Errorf("multiindex: decoding JSON: %w", err)
	}
	return t.Update(func(tx *Tx[T]) error {
		for i, row := range rows {
			if err := tx.Insert(row); err != nil {
				return fmt.Errorf("%w (item %d of the JSON array)", err, i)
			}
		}
		return nil
	})
}

// hashableCheck returns what refuses a row with an array or object inside an
// interface key, or nil if h does not use == or a K cannot hold an interface.
func hashableCheck[T, K any](keys Keys[T, K], h concurrent.Hasher[K]) func(T) error {
	_, usesEquals := h.(builtinHasher[K])
	kind := reflect.TypeFor[K]().Kind()
	if !usesEquals || kind != reflect.Interface && kind != reflect.Struct && kind != reflect.Array {
		return nil
	}
	return func(row T) error {
		for _, key := range keys.of(&record[T]{row: row}, new([1]K)) {
			if err := jsonx.CheckHashable(key); err != nil {
				return err
			}
		}
		return nil
	}
}

// UnmarshalJSON always fails, because a snapshot never changes and JSON holds no
// indexes. Decode into a table and take its snapshot.
func (s *Snapshot[T]) UnmarshalJSON([]byte) error {
	return errors.New("multiindex: cannot decode into a Snapshot; decode into a Table")
}
