// Package show prints containers the way fmt prints Go's own.
package show

import (
	"cmp"
	"fmt"
	"iter"
	"reflect"
	"slices"
	"sort"
	"strings"
)

// Map prints pairs as fmt prints a map: map[a:1 b:2], sorted by key. Pairs with
// equal keys are sorted by value.
func Map[K, V any](pairs iter.Seq2[K, V]) string {
	type pair struct {
		key   K
		value V
	}
	var all []*pair
	for k, v := range pairs {
		all = append(all, &pair{k, v})
	}
	// Not slices.SortFunc, which is compiled anew for each user's types.
	sort.Slice(all, func(i, j int) bool { return Compare(*all[i], *all[j]) < 0 })
	parts := make([]string, len(all))
	for i, p := range all {
		parts[i] = element(p.key) + ":" + element(p.value)
	}
	return "map[" + strings.Join(parts, " ") + "]"
}

// List prints items as fmt prints a slice.
func List[T any](items iter.Seq[T]) string {
	return fmt.Sprint(slices.Collect(items))
}

// Value prints v for an error message. It quotes text, so that an empty or
// multi-line key reads clearly.
func Value[T any](v T) string {
	if reflect.ValueOf(v).Kind() == reflect.String {
		return fmt.Sprintf("%q", any(v))
	}
	return fmt.Sprint(v)
}

// element prints v as part of a container, where fmt does not follow pointers.
func element[T any](v T) string {
	s := fmt.Sprint([]T{v})
	return s[1 : len(s)-1]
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
