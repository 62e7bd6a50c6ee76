package sides

import (
	"reflect"

	"github.com/tandem/tandem/internal/base/codec"
	"github.com/tandem/tandem/internal/base/conflict"
	"github.com/tandem/tandem/internal/base/show"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/persistent/indexed"
)

// column copies the keys out of rows.
func (s *shape) column(rows []indexed.Row) typed.Column {
	keys := typed.MakeColumn(s.keyType, len(rows))
	for i, row := range rows {
		keys.Set(i, s.pair(row).Key)
	}
	return keys
}

// contents copies the pairs of one instant, in the order of Each.
func (s *Side) contents() codec.Contents {
	v := s.table.Version()
	rows := make([]indexed.Row, 0, v.Len())
	s.each(v, func(row Ref) bool { rows = append(rows, row); return true })
	keys, values := s.column(rows), s.other.column(rows)
	return codec.Contents{Keys: keys.Reflect(), Values: values.Reflect()}
}

// Saved describes s to the codec. Only loading needs repeated, the error for a key that
// comes twice, and refuse, which words a refusal.
func (s *Side) Saved(repeated error, refuse func(*conflict.Refusal) error) *codec.Container {
	c := &codec.Container{
		Package: "bimap", Kind: codec.Bimap, Key: s.keys.Side(), Value: s.other.keys.Side(),
		InOrder: s.kind != Sorted, LesserFirst: s.kind == Symmetric, ErrRepeated: repeated,
		Save: s.contents,
		Load: func(c codec.Contents) error {
			return refuse(s.PutAll(conflict.Strict, false, typed.Reflected(s.keyType, c.Keys), typed.Reflected(s.other.keyType, c.Values)))
		},
	}
	if s.pairs != nil {
		c.Kind = codec.Groups
	}
	return c
}

// YAML is Saved for a Side that may be nil.
func (s *Side) YAML() (any, error) {
	if s == nil {
		return struct{}{}, nil
	}
	return s.Saved(nil, nil).ToYAML()
}

// String prints the pairs of one instant as a Go map. s may be nil.
func (s *Side) String() string {
	if s == nil {
		return "map[]"
	}
	c := s.contents()
	switch s.kind {
	case Sorted:
		return show.Unsorted(c.Keys, c.Values)
	case Hashed:
		return show.Columns(c.Keys, c.Values)
	case Symmetric:
		c = codec.LesserFirst(c)
		return show.Columns(c.Keys, c.Values)
	default:
		return show.Unsorted(grouped(c))
	}
}

// grouped returns each key once, with a slice of its values, all sorted.
func grouped(c codec.Contents) (keys, groups reflect.Value) {
	keys, groups = reflect.Zero(c.Keys.Type()), reflect.Zero(reflect.SliceOf(c.Values.Type()))
	for _, i := range show.Order(c.Keys, c.Values) {
		if n := keys.Len(); n == 0 || !keys.Index(n-1).Equal(c.Keys.Index(i)) {
			keys, groups = reflect.Append(keys, c.Keys.Index(i)), reflect.Append(groups, reflect.Zero(c.Values.Type()))
		}
		last := groups.Index(groups.Len() - 1)
		last.Set(reflect.Append(last, c.Values.Index(i)))
	}
	return keys, groups
}
