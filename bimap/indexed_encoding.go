package bimap

import (
	"errors"

	"github.com/tandem/tandem/internal/base/codec"
	"github.com/tandem/tandem/internal/base/conflict"
	"github.com/tandem/tandem/internal/persistent/sides"
)

var errSnapshot = errors.New("bimap: cannot decode into a snapshot, which never changes; decode into a map and take its Snapshot")

// MarshalYAML is MarshalJSON for YAML. It never waits.
func (t table) MarshalYAML() (any, error) { return t.peek().YAML() }

// IsZero reports whether this is an empty value that no constructor made, for omitzero and
// omitempty. It never waits.
func (t table) IsZero() bool { return !t.at.Made && t.peek().Len() == 0 }

func savedSide[K, V any](s *sides.Side) *codec.Container {
	return s.Saved(ErrDuplicateKey, refusalOf[K, V])
}

func (m *orderedReader[K, V]) saved() *codec.Container {
	s, err := m.openSorted(typesOf[K, V]())
	if err != nil {
		return &codec.Container{Err: err}
	}
	return savedSide[K, V](s)
}

// MarshalJSON encodes a snapshot of the pairs as [Map.MarshalJSON] does. It never waits.
func (m *Ordered[K, V]) MarshalJSON() ([]byte, error) { return m.saved().ToJSON() }

// GobEncode is MarshalJSON for gob, which keeps any bytes. It never waits.
func (m *Ordered[K, V]) GobEncode() ([]byte, error) { return m.saved().ToGob() }

// UnmarshalJSON adds the pairs in data as InsertAll does. It waits for other writers.
func (m *Ordered[K, V]) UnmarshalJSON(data []byte) error { return m.saved().FromJSON(data) }

// UnmarshalYAML is UnmarshalJSON for YAML. It waits for other writers.
func (m *Ordered[K, V]) UnmarshalYAML(unmarshal func(any) error) error {
	return m.saved().FromYAML(unmarshal)
}

// GobDecode is UnmarshalJSON for gob. It waits for other writers.
func (m *Ordered[K, V]) GobDecode(data []byte) error { return m.saved().FromGob(data) }

// MarshalJSON is [Ordered.MarshalJSON]. It never waits.
func (s OrderedSnapshot[K, V]) MarshalJSON() ([]byte, error) { return s.saved().ToJSON() }

// GobEncode is MarshalJSON for gob, which keeps any bytes. It never waits.
func (s OrderedSnapshot[K, V]) GobEncode() ([]byte, error) { return s.saved().ToGob() }

// UnmarshalJSON always fails. Decode into an [Ordered] and take its snapshot.
func (s *OrderedSnapshot[K, V]) UnmarshalJSON([]byte) error { return errSnapshot }

// UnmarshalYAML always fails, as UnmarshalJSON does.
func (s *OrderedSnapshot[K, V]) UnmarshalYAML(func(any) error) error { return errSnapshot }

// GobDecode always fails, as UnmarshalJSON does.
func (s *OrderedSnapshot[K, V]) GobDecode([]byte) error { return errSnapshot }

func (m *multiReader[K, V]) saved() *codec.Container { return savedSide[K, V](m.side()) }

// MarshalJSON encodes a snapshot of the pairs, oldest first: as a map from each key to an
// array of its values, or if a key's pairs are not all next to each other, as an array of
// pairs. It never waits.
func (m *Multi[K, V]) MarshalJSON() ([]byte, error) { return m.saved().ToJSON() }

// GobEncode is MarshalJSON for gob, which keeps any bytes. It never waits.
func (m *Multi[K, V]) GobEncode() ([]byte, error) { return m.saved().ToGob() }

// UnmarshalJSON atomically adds all the pairs in data, or none. It refuses a key that
// a map repeats, and a pair that is repeated or already there. It waits for other writers.
func (m *Multi[K, V]) UnmarshalJSON(data []byte) error { return m.saved().FromJSON(data) }

// UnmarshalYAML is UnmarshalJSON for YAML. It waits for other writers.
func (m *Multi[K, V]) UnmarshalYAML(unmarshal func(any) error) error {
	return m.saved().FromYAML(unmarshal)
}

// GobDecode is UnmarshalJSON for gob. It waits for other writers.
func (m *Multi[K, V]) GobDecode(data []byte) error { return m.saved().FromGob(data) }

// MarshalJSON is [Multi.MarshalJSON]. It never waits.
func (s MultiSnapshot[K, V]) MarshalJSON() ([]byte, error) { return s.saved().ToJSON() }

// GobEncode is MarshalJSON for gob, which keeps any bytes. It never waits.
func (s MultiSnapshot[K, V]) GobEncode() ([]byte, error) { return s.saved().ToGob() }

// UnmarshalJSON always fails. Decode into a [Multi] and take its snapshot.
func (s *MultiSnapshot[K, V]) UnmarshalJSON([]byte) error { return errSnapshot }

// UnmarshalYAML always fails, as UnmarshalJSON does.
func (s *MultiSnapshot[K, V]) UnmarshalYAML(func(any) error) error { return errSnapshot }

// GobDecode always fails, as UnmarshalJSON does.
func (s *MultiSnapshot[K, V]) GobDecode([]byte) error { return errSnapshot }

func (s *symmetricReader[T]) saved() *codec.Container { return savedSide[T, T](s.side()) }

// MarshalJSON encodes a snapshot of the links as [Map.MarshalJSON] would, but oldest
// first. In JSON alone, each has its lesser end as the key. It never waits.
func (s *Symmetric[T]) MarshalJSON() ([]byte, error) { return s.saved().ToJSON() }

// GobEncode is MarshalJSON for gob, which keeps any bytes. It never waits.
func (s *Symmetric[T]) GobEncode() ([]byte, error) { return s.saved().ToGob() }

// UnmarshalJSON adds the links in data as InsertAll does, so a link that is given both
// ways round is a duplicate. It waits for other writers.
func (s *Symmetric[T]) UnmarshalJSON(data []byte) error { return s.saved().FromJSON(data) }

// UnmarshalYAML is UnmarshalJSON for YAML. It waits for other writers.
func (s *Symmetric[T]) UnmarshalYAML(unmarshal func(any) error) error {
	return s.saved().FromYAML(unmarshal)
}

// GobDecode is UnmarshalJSON for gob. It waits for other writers.
func (s *Symmetric[T]) GobDecode(data []byte) error { return s.saved().FromGob(data) }

// MarshalJSON is [Symmetric.MarshalJSON]. It never waits.
func (s SymmetricSnapshot[T]) MarshalJSON() ([]byte, error) { return s.saved().ToJSON() }

// GobEncode is MarshalJSON for gob, which keeps any bytes. It never waits.
func (s SymmetricSnapshot[T]) GobEncode() ([]byte, error) { return s.saved().ToGob() }

// UnmarshalJSON always fails. Decode into a [Symmetric] and take its snapshot.
func (s *SymmetricSnapshot[T]) UnmarshalJSON([]byte) error { return errSnapshot }

// UnmarshalYAML always fails, as UnmarshalJSON does.
func (s *SymmetricSnapshot[T]) UnmarshalYAML(func(any) error) error { return errSnapshot }

// GobDecode always fails, as UnmarshalJSON does.
func (s *SymmetricSnapshot[T]) GobDecode([]byte) error { return errSnapshot }

// loaded assigns to *p if a load succeeds.
func (p *Persistent[K, V]) loaded() *codec.Container {
	next := p.open().Fork()
	return next.Saved(nil, func(r *conflict.Refusal) error {
		if r == nil {
			p.side = next
		}
		return refusalOf[K, V](r)
	})
}

// MarshalJSON encodes the pairs as [Map.MarshalJSON] does, but in the order of All. It
// never waits.
func (p Persistent[K, V]) MarshalJSON() ([]byte, error) { return p.open().Saved(nil, nil).ToJSON() }

// MarshalYAML is MarshalJSON for YAML. It never waits.
func (p Persistent[K, V]) MarshalYAML() (any, error) { return p.open().Saved(nil, nil).ToYAML() }

// GobEncode is MarshalJSON for gob, which keeps any bytes. It never waits.
func (p Persistent[K, V]) GobEncode() ([]byte, error) { return p.open().Saved(nil, nil).ToGob() }

// IsZero reports whether p is the zero value, for omitzero and omitempty. It never waits.
func (p Persistent[K, V]) IsZero() bool { return p.side == nil }

// UnmarshalJSON assigns to *p a version with the pairs in data added, as by InsertAll.
// Like any assignment, it must not race with other uses of the variable. It never waits.
func (p *Persistent[K, V]) UnmarshalJSON(data []byte) error { return p.loaded().FromJSON(data) }

// UnmarshalYAML is UnmarshalJSON for YAML. It never waits.
func (p *Persistent[K, V]) UnmarshalYAML(unmarshal func(any) error) error {
	return p.loaded().FromYAML(unmarshal)
}

// GobDecode is UnmarshalJSON for gob. It never waits.
func (p *Persistent[K, V]) GobDecode(data []byte) error { return p.loaded().FromGob(data) }
