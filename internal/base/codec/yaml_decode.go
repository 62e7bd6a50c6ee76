package codec

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/tandem/tandem/internal/base/show"
)

// stamp decodes any node without looking inside it, and notes when it was reached.
type stamp uint64

var stamps atomic.Uint64

func (s *stamp) UnmarshalYAML(func(any) error) error {
	*s = stamp(stamps.Add(1))
	return nil
}

// FromYAML adds to the container all that unmarshal decodes, or nothing. Each element is
// decoded once, and within this call, where the YAML package guards against aliases that
// loop or explode.
func (c *Container) FromYAML(unmarshal func(any) error) error {
	return c.load("YAML", func(found *Contents) error {
		var scalar string
		switch isList := unmarshal(new([]stamp)) == nil; {
		case isList && c.Kind.isList():
			items := newColumn(reflect.PointerTo(c.Value.Type))
			if err := unmarshal(items.Addr().Interface()); err != nil {
				return err
			}
			return pushItems(found.Values, items)
		case isList:
			return c.decodeYAMLPairs(unmarshal, found)
		case unmarshal(&scalar) == nil:
			return fmt.Errorf("want a list or a mapping, found %.20q", scalar)
		case c.Kind == Rows:
			return c.decodeYAMLRows(unmarshal, found)
		case c.Kind == Items:
			return errors.New("want a list, found a mapping")
		}
		return c.decodeYAMLMapping(unmarshal, found)
	})
}

// pushElement adds what p points to. A nil p stands for null.
func pushElement(column, p reflect.Value, payload bool) error {
	switch t := column.Type().Elem(); {
	case !p.IsNil():
		push(column, p.Elem())
	case payload || hasNil(t) || hasYAMLDecoder(t):
		push(column, reflect.Zero(t))
	default:
		return errNull(t)
	}
	return nil
}

func pushItems(column, pointers reflect.Value) error {
	for i := range pointers.Len() {
		if err := pushElement(column, pointers.Index(i), false); err != nil {
			return fmt.Errorf("item %d: %w", i, err)
		}
	}
	return nil
}

func (c *Container) decodeYAMLRows(unmarshal func(any) error, found *Contents) error {
	var top map[string]stamp
	if err := unmarshal(&top); err != nil {
		return err
	}
	if _, ok := top["rows"]; !ok {
		return errors.New("want a list, found a mapping")
	}
	whole := variable(reflect.StructOf([]reflect.StructField{
		{Name: "Version", Type: reflect.TypeFor[int](), Tag: `yaml:"version"`},
		{Name: "Rows", Type: reflect.SliceOf(reflect.PointerTo(c.Value.Type)), Tag: `yaml:"rows"`},
		{Name: "Orders", Type: reflect.TypeFor[Orders](), Tag: `yaml:",inline"`},
	}))
	err := unmarshal(whole.Addr().Interface())
	if err = cmp.Or(checkVersion(int(whole.Field(0).Int()), laterVersion), err); err != nil {
		return err
	}
	found.Orders = whole.Field(2).Interface().(Orders)
	return pushItems(found.Values, whole.Field(1))
}

func (c *Container) decodeYAMLPairs(unmarshal func(any) error, found *Contents) error {
	var shapes []map[string]stamp
	if err := unmarshal(&shapes); err != nil {
		return fmt.Errorf("want a list of mappings with a key and a value: %w", err)
	}
	for i, shape := range shapes {
		_, hasKey := shape["key"]
		if _, hasValue := shape["value"]; !hasKey || !hasValue || len(shape) != 2 {
			return fmt.Errorf("item %d is not a mapping of just %q and %q", i, "key", "value")
		}
	}
	pairs := c.yamlPairs()
	if err := unmarshal(pairs.Addr().Interface()); err != nil {
		return err
	}
	for i := range pairs.Len() {
		if err := pushElement(found.Keys, pairs.Index(i).Field(0), false); err != nil {
			return fmt.Errorf("key of item %d: %w", i, err)
		}
		if err := pushElement(found.Values, pairs.Index(i).Field(1), c.Kind == Map); err != nil {
			return fmt.Errorf("value of item %d: %w", i, err)
		}
	}
	return nil
}

// decodeYAMLMapping reads the keys first by pointer. In a Go map of the keys themselves, a
// null key would vanish, 1 and 0x1 would merge, and the order would be lost.
func (c *Container) decodeYAMLMapping(unmarshal func(any) error, found *Contents) error {
	keyType, valueType := reflect.PointerTo(c.Key.Type), reflect.PointerTo(c.Value.Type)
	stamped := variable(reflect.MapOf(keyType, reflect.TypeFor[stamp]()))
	if err := unmarshal(stamped.Addr().Interface()); err != nil {
		return err
	}
	reached := map[any]uint64{}
	for key, when := range stamped.Seq2() {
		if key.IsNil() && !hasNil(c.Key.Type) {
			return fmt.Errorf("key: %w", errNull(c.Key.Type))
		}
		if !key.IsNil() && key.Elem().Comparable() {
			reached[key.Elem().Interface()] = when.Uint()
		}
	}
	if c.Key.Type == reflect.TypeFor[string]() {
		keyType = c.Key.Type // so that a key overrides one that << merges in
	}
	if c.Kind == Groups {
		valueType = reflect.SliceOf(valueType)
	}
	mapping := variable(reflect.MapOf(keyType, valueType))
	if err := unmarshal(mapping.Addr().Interface()); err != nil {
		return err
	}
	type entry struct {
		key, value reflect.Value
		when       uint64
	}
	entries := make([]entry, 0, mapping.Len())
	for key, value := range mapping.Seq2() {
		e := entry{key: reflect.Indirect(key), value: value}
		if !e.key.IsValid() {
			e.key = reflect.Zero(c.Key.Type)
		} else if e.key.Comparable() {
			e.when = reached[e.key.Interface()]
		}
		entries = append(entries, e)
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.when, b.when) })
	for _, e := range entries {
		var err error
		if c.Kind == Groups {
			err = pushItems(found.Values, e.value)
		} else {
			err = pushElement(found.Values, e.value, c.Kind == Map)
		}
		if err != nil {
			return fmt.Errorf("value of key %s: %w", show.Reflected(e.key), err)
		}
		for found.Keys.Len() < found.Values.Len() {
			push(found.Keys, e.key)
		}
	}
	return nil
}
