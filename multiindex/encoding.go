package multiindex

import (
	"errors"

	"github.com/tandem/tandem/internal/base/codec"
	"github.com/tandem/tandem/internal/base/typed"
)

var (
	errSnapshot     = errors.New("multiindex: cannot decode into a Snapshot; decode into a Table")
	errListSnapshot = errors.New("multiindex: cannot decode into a ListSnapshot; decode into a List")
)

// MarshalYAML is MarshalJSON for YAML. It never waits.
func (r rows) MarshalYAML() (any, error) { return r.core.Version().YAML() }

// IsZero reports whether no constructor made this, for omitzero and omitempty. It never
// waits.
func (r rows) IsZero() bool { return r.core == nil }

func (t *Table[T]) saved() *codec.Container  { return t.core.Version().Saved((*typed.Of[T])(nil)) }
func (t *Table[T]) loaded() *codec.Container { return t.core.Loaded(refuser[T]{}) }

// MarshalJSON encodes a snapshot of the rows as an array, in the order of All. If that
// would lose the order of a second sequence, or of rows that share a key, it writes an
// object that holds those too. It fails if a row would come back with other keys, or text
// would be altered. It never waits.
func (t *Table[T]) MarshalJSON() ([]byte, error) { return t.saved().ToJSON() }

// GobEncode is MarshalJSON for gob, which keeps any bytes. It never waits.
func (t *Table[T]) GobEncode() ([]byte, error) { return t.saved().ToGob() }

// UnmarshalJSON atomically inserts all the rows in data, or none. A row that collides
// with the table or with an earlier one is a [*DuplicateError]. A null row is an error
// too, as is an array or object in a key that is compared with ==. The table must come
// from [New], since data holds no indexes. It waits for other writers.
func (t *Table[T]) UnmarshalJSON(data []byte) error { return t.loaded().FromJSON(data) }

// UnmarshalYAML is UnmarshalJSON for YAML. It waits for other writers.
func (t *Table[T]) UnmarshalYAML(unmarshal func(any) error) error {
	return t.loaded().FromYAML(unmarshal)
}

// GobDecode is UnmarshalJSON for gob. It waits for other writers.
func (t *Table[T]) GobDecode(data []byte) error { return t.loaded().FromGob(data) }

func (s Snapshot[T]) saved() *codec.Container { return s.frozen.OrEmpty().Saved((*typed.Of[T])(nil)) }

// MarshalJSON is [Table.MarshalJSON]. To decode, use a table. It never waits.
func (s Snapshot[T]) MarshalJSON() ([]byte, error) { return s.saved().ToJSON() }

// MarshalYAML is MarshalJSON for YAML. It never waits.
func (s Snapshot[T]) MarshalYAML() (any, error) { return s.saved().ToYAML() }

// GobEncode is MarshalJSON for gob, which keeps any bytes. It never waits.
func (s Snapshot[T]) GobEncode() ([]byte, error) { return s.saved().ToGob() }

// IsZero reports whether s is the zero value. It never waits.
func (s Snapshot[T]) IsZero() bool { return s.frozen == nil }

// UnmarshalJSON always fails. A snapshot never changes, and data holds no indexes: decode
// into a table and take its snapshot.
func (s *Snapshot[T]) UnmarshalJSON([]byte) error { return errSnapshot }

// UnmarshalYAML always fails, as UnmarshalJSON does.
func (s *Snapshot[T]) UnmarshalYAML(func(any) error) error { return errSnapshot }

// GobDecode always fails, as UnmarshalJSON does.
func (s *Snapshot[T]) GobDecode([]byte) error { return errSnapshot }

func (l listReader[T, ID]) saved() *codec.Container {
	if l.table == nil {
		return &codec.Container{Err: errZeroList}
	}
	return l.table.saved()
}

func (l *List[T, ID]) loaded() *codec.Container {
	if l.table == nil {
		return &codec.Container{Err: errZeroList}
	}
	return l.table.loaded()
}

// MarshalJSON encodes a snapshot of the elements as an array. It never waits.
func (l listReader[T, ID]) MarshalJSON() ([]byte, error) { return l.saved().ToJSON() }

// GobEncode is MarshalJSON for gob, which keeps any bytes. It never waits.
func (l listReader[T, ID]) GobEncode() ([]byte, error) { return l.saved().ToGob() }

// UnmarshalJSON appends an array's elements, all or none. An id that is repeated, or
// already in the list, is a [*DuplicateError]. It waits for other writers.
func (l *List[T, ID]) UnmarshalJSON(data []byte) error { return l.loaded().FromJSON(data) }

// UnmarshalYAML is UnmarshalJSON for YAML. It waits for other writers.
func (l *List[T, ID]) UnmarshalYAML(unmarshal func(any) error) error {
	return l.loaded().FromYAML(unmarshal)
}

// GobDecode is UnmarshalJSON for gob. It waits for other writers.
func (l *List[T, ID]) GobDecode(data []byte) error { return l.loaded().FromGob(data) }

// UnmarshalJSON always fails. Decode into a [List] and take its snapshot.
func (s *ListSnapshot[T, ID]) UnmarshalJSON([]byte) error { return errListSnapshot }

// UnmarshalYAML always fails, as UnmarshalJSON does.
func (s *ListSnapshot[T, ID]) UnmarshalYAML(func(any) error) error { return errListSnapshot }

// GobDecode always fails, as UnmarshalJSON does.
func (s *ListSnapshot[T, ID]) GobDecode([]byte) error { return errListSnapshot }
