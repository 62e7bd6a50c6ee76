package codec

import (
	"encoding"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/tandem/tandem/internal/base/show"
)

// verify refuses contents that would not come back.
func (c *Container) verify(saved Contents, f format) error {
	if saved.Values.Len() == 0 {
		return nil
	}
	if !c.Kind.isList() {
		if err := c.Key.verify("key", saved.Keys, f, true); err != nil {
			return err
		}
	}
	switch {
	case c.Kind == Map || plain(c.Value.Type):
		return nil
	case c.Kind != Rows:
		return c.Value.verify("value", saved.Values, f, false)
	}
	values, err := f.back(saved.Values, false)
	if err == nil {
		loaded := Contents{Values: values, doing: "on trial"}
		if err = c.validate(loaded); err == nil {
			err = errors.Join(guarded(func() { err = c.Check(saved, loaded) }), err)
		}
	}
	if err != nil {
		return fmt.Errorf("the rows would not load as they are: %w", err)
	}
	return nil
}

func (s Side) verify(what string, saved reflect.Value, f format, isKey bool) error {
	if plain(s.Type) {
		return nil
	}
	loaded, err := f.back(saved, isKey)
	if err != nil {
		return fmt.Errorf("a %s of type %v would not load: %w", what, s.Type, err)
	}
	first := map[any]int{}
	for i := range saved.Len() {
		before, after := saved.Index(i), loaded.Index(i)
		if !s.Survives(before, after) {
			return fmt.Errorf("%s %s would come back as %s; give its type an encoding that keeps it whole", what, describe(before), describe(after))
		}
		if s.Same != nil {
			continue
		}
		if j, seen := first[after.Interface()]; !seen {
			first[after.Interface()] = i
		} else if !saved.Index(j).Equal(before) {
			return fmt.Errorf("%ss %s and %s would come back as one", what, show.Reflected(saved.Index(j)), show.Reflected(before))
		}
	}
	return nil
}

// describe adds the type of what an interface holds, which may be all that changes.
func describe(v reflect.Value) string {
	if v.Kind() == reflect.Interface && !v.IsNil() {
		return fmt.Sprintf("%s (%v)", show.Reflected(v), v.Elem().Type())
	}
	return show.Reflected(v)
}

// Survives reports whether a key that was saved is the same once loaded. Both must be
// addressable.
func (s Side) Survives(saved, loaded reflect.Value) (same bool) {
	if s.Same == nil {
		return alike(saved, loaded)
	}
	_ = guarded(func() { same = s.Same(saved.Addr().UnsafePointer(), loaded.Addr().UnsafePointer()) })
	return same
}

// alike is ==, less what no encoding can keep: which address a pointer has, and more of a
// time than its instant.
func alike(a, b reflect.Value) bool {
	switch a.Kind() {
	case reflect.Pointer:
		return a.IsNil() == b.IsNil()
	case reflect.Interface:
		if a.IsNil() || b.IsNil() {
			return a.IsNil() == b.IsNil()
		}
		return a.Elem().Type() == b.Elem().Type() && alike(a.Elem(), b.Elem())
	case reflect.Array:
		for i := range a.Len() {
			if !alike(a.Index(i), b.Index(i)) {
				return false
			}
		}
		return true
	case reflect.Struct:
		if timeType := reflect.TypeFor[time.Time](); a.Type().ConvertibleTo(timeType) {
			return instant(a).Equal(instant(b))
		}
		for i := range a.NumField() {
			if a.Type().Field(i).Name != "_" && !alike(a.Field(i), b.Field(i)) {
				return false
			}
		}
		return true
	}
	return a.Equal(b)
}

// instant reads a time, even from a private field of a key that is addressable.
func instant(v reflect.Value) time.Time {
	switch {
	case v.CanAddr():
		return *(*time.Time)(v.Addr().UnsafePointer())
	case v.CanInterface():
		return v.Convert(reflect.TypeFor[time.Time]()).Interface().(time.Time)
	}
	return time.Time{}
}

var codecs = []reflect.Type{
	reflect.TypeFor[json.Marshaler](), reflect.TypeFor[json.Unmarshaler](),
	reflect.TypeFor[encoding.TextMarshaler](), reflect.TypeFor[encoding.TextUnmarshaler](),
	reflect.TypeFor[encoding.BinaryMarshaler](), reflect.TypeFor[encoding.BinaryUnmarshaler](),
	reflect.TypeFor[gob.GobEncoder](), reflect.TypeFor[gob.GobDecoder](), reflect.TypeFor[yamlMarshaler](),
}

// plain reports whether every format keeps every value of t, so that no trial is needed.
func plain(t reflect.Type) bool {
	return !reflect.Zero(t).CanFloat() && plainPart(t) // YAML loses the sign of a zero
}

func plainPart(t reflect.Type) bool {
	if slices.ContainsFunc(codecs, reflect.PointerTo(t).Implements) {
		return false
	}
	zero := reflect.Zero(t)
	switch {
	case t.Kind() == reflect.Array:
		return plainPart(t.Elem())
	case t.Kind() != reflect.Struct:
		return zero.CanInt() || zero.CanUint() || zero.CanFloat() || t.Kind() == reflect.String || t.Kind() == reflect.Bool
	}
	names := map[string]bool{}
	for i := range t.NumField() {
		f := t.Field(i)
		if !f.IsExported() || f.Anonymous || !plainPart(f.Type) {
			return false
		}
		for _, format := range [...]string{"json", "yaml"} {
			name, _, _ := strings.Cut(f.Tag.Get(format), ",")
			if name == "" {
				name = f.Name
			}
			key := format + strings.ToLower(name)
			if name == "-" || names[key] {
				return false
			}
			names[key] = true
		}
	}
	return true
}

// validate refuses what a document can hold and a container cannot.
func (c *Container) validate(found Contents) error {
	n := found.Values.Len()
	for i := range n {
		if !c.Kind.isList() && c.Key.panicsOnCompare(found.Keys.Index(i)) {
			return fmt.Errorf("key of item %d: %s is not comparable", i, show.Reflected(found.Keys.Index(i)))
		}
		switch v := found.Values.Index(i); {
		case c.Kind == Map:
		case c.Kind == Rows:
			// No key function expects a nil row.
			if (v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface) && v.IsNil() {
				return fmt.Errorf("item %d is null", i)
			}
		case c.Value.panicsOnCompare(v):
			return fmt.Errorf("item %d: %s is not comparable", i, show.Reflected(v))
		}
	}
	if found.Inserted != nil && !isPermutation(found.Inserted, n) {
		return fmt.Errorf("the order of insertion does not name each of %d rows once", n)
	}
	for name, order := range found.Sequences {
		if !isPermutation(order, n) {
			return fmt.Errorf("sequence %q does not name each of %d rows once", name, n)
		}
	}
	return nil
}

// panicsOnCompare spots an array or object that was decoded into an interface.
func (s Side) panicsOnCompare(v reflect.Value) bool {
	kind := v.Kind()
	return s.Same == nil && (kind == reflect.Interface || kind == reflect.Struct || kind == reflect.Array) && !v.Comparable()
}

func isPermutation(order []int, n int) bool {
	seen := make([]bool, n)
	for _, at := range order {
		if at < 0 || at >= n || seen[at] {
			return false
		}
		seen[at] = true
	}
	return len(order) == n
}

// encodedParts yields what an encoder that goes by a struct tag visits directly beneath v.
func encodedParts(v reflect.Value, tag string) iter.Seq[reflect.Value] {
	return func(yield func(reflect.Value) bool) {
		switch v.Kind() {
		case reflect.Pointer, reflect.Interface:
			yield(v.Elem())
		case reflect.Slice, reflect.Array:
			for i := 0; i < v.Len() && yield(v.Index(i)); {
				i++
			}
		case reflect.Map:
			for it := v.MapRange(); it.Next(); {
				if !yield(it.Key()) || !yield(it.Value()) {
					return
				}
			}
		case reflect.Struct:
			for i := range v.NumField() {
				if f := v.Type().Field(i); (f.IsExported() || f.Anonymous) && f.Tag.Get(tag) != "-" && !yield(v.Field(i)) {
					return
				}
			}
		}
	}
}

// hasNil reports whether a t can be nil.
func hasNil(t reflect.Type) bool {
	kind := t.Kind()
	return kind == reflect.Pointer || kind == reflect.Interface || kind == reflect.Slice || kind == reflect.Map
}

func errNull(t reflect.Type) error { return fmt.Errorf("found null, which no %v can be", t) }

// laterVersion is the version of the forms that hold more order than the first could.
const laterVersion = 2

func checkVersion(found, known int) error {
	if found != known {
		return fmt.Errorf("the data has version %d, and this release reads version %d", found, known)
	}
	return nil
}
