// Package show prints containers the way fmt prints Go's own.
package show

import (
	"cmp"
	"fmt"
	"iter"
	"reflect"
	"slices"
	"strings"
)

// Map prints pairs as fmt prints a map: map[a:1 b:2], sorted by key. Pairs with
// equal keys are sorted by value.
func Map[K, V any](pairs iter.Seq2[K, V]) string {
	var keys []K
	var values []V
	for k, v := range pairs {
		keys, values = append(keys, k), append(values, v)
	}
	return Columns(reflect.ValueOf(keys), reflect.ValueOf(values))
}

// Columns is [Map] for a slice of keys and a slice of as many values.
func Columns(keys, values reflect.Value) string {
	order := make([]int, keys.Len())
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		if c := compare(keys.Index(i), keys.Index(j)); c != 0 {
			return c
		}
		return compare(values.Index(i), values.Index(j))
	})
	key, value := elementPrinter(keys), elementPrinter(values)
	parts := make([]string, len(order))
	for at, i := range order {
		parts[at] = key(i) + ":" + value(i)
	}
	return "map[" + strings.Join(parts, " ") + "]"
}

// elementPrinter returns what prints an element of column as part of a
// container, where fmt does not follow pointers.
func elementPrinter(column reflect.Value) func(i int) string {
	one := reflect.MakeSlice(reflect.SliceOf(column.Type().Elem()), 1, 1)
	return func(i int) string {
		one.Index(0).Set(column.Index(i))
		s := fmt.Sprint(one.Interface())
		return s[1 : len(s)-1]
	}
}

// List prints items as fmt prints a slice.
func List[T any](items iter.Seq[T]) string {
	return fmt.Sprint(slices.Collect(items))
}

// Value prints v for an error message. It quotes text, so that an empty or
// multi-line key reads clearly.
func Value[T any](v T) string { return quoted(v) }

// Reflected is [Value] for what v holds.
func Reflected(v reflect.Value) string {
	if !v.IsValid() {
		return quoted(nil)
	}
	return quoted(v.Interface())
}

func quoted(v any) string {
	if reflect.ValueOf(v).Kind() == reflect.String {
		return fmt.Sprintf("%q", v)
	}
	return fmt.Sprint(v)
}

// Compare orders values as fmt orders a map's keys. Slices, which fmt never
// meets there, are ordered like arrays.
func Compare[T any](a, b T) int {
	return compare(reflect.ValueOf(&a).Elem(), reflect.ValueOf(&b).Elem())
}

func compare(a, b reflect.Value) int {
	switch kind := a.Kind(); {
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	case a.CanComplex():
		x, y := a.Complex(), b.Complex()
		return cmp.Or(cmp.Compare(real(x), real(y)), cmp.Compare(imag(x), imag(y)))
	case kind == reflect.String:
		return strings.Compare(a.String(), b.String())
	case kind == reflect.Bool:
		return falseFirst(a.Bool(), b.Bool())
	case kind == reflect.Struct:
		return compareParts(a, b, a.NumField(), reflect.Value.Field)
	case kind == reflect.Array || kind == reflect.Slice:
		return cmp.Or(compareParts(a, b, min(a.Len(), b.Len()), reflect.Value.Index), cmp.Compare(a.Len(), b.Len()))
	case kind == reflect.Interface:
		if a.IsNil() || b.IsNil() {
			return falseFirst(!a.IsNil(), !b.IsNil())
		}
		if x, y := a.Elem().Type(), b.Elem().Type(); x != y {
			return compare(reflect.ValueOf(x), reflect.ValueOf(y))
		}
		return compare(a.Elem(), b.Elem())
	}
	return cmp.Compare(a.Pointer(), b.Pointer())
}

func compareParts(a, b reflect.Value, n int, part func(reflect.Value, int) reflect.Value) int {
	for i := range n {
		if c := compare(part(a, i), part(b, i)); c != 0 {
			return c
		}
	}
	return 0
}

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}
