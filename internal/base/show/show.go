// Package show prints containers the way fmt prints Go's own.
package show

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// Columns prints a slice of keys and a slice of as many values as fmt prints a map:
// map[a:1 b:2], sorted by key. Pairs with equal keys are sorted by value.
func Columns(keys, values reflect.Value) string { return inOrder(keys, values, Order(keys, values)) }

// Order returns the positions of pairs in the order that [Columns] prints them.
func Order(keys, values reflect.Value) []int {
	order := positions(keys.Len())
	slices.SortFunc(order, func(i, j int) int {
		if c := Compare(keys.Index(i), keys.Index(j)); c != 0 || !values.IsValid() {
			return c
		}
		return Compare(values.Index(i), values.Index(j))
	})
	return order
}

// Unsorted is [Columns] in the order given.
func Unsorted(keys, values reflect.Value) string { return inOrder(keys, values, positions(keys.Len())) }

func positions(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

func inOrder(keys, values reflect.Value, order []int) string {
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

// Compare orders values as fmt orders a map's keys. Slices, which fmt never
// meets there, are ordered like arrays.
func Compare(a, b reflect.Value) int {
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
			return Compare(reflect.ValueOf(x), reflect.ValueOf(y))
		}
		return Compare(a.Elem(), b.Elem())
	}
	return cmp.Compare(a.Pointer(), b.Pointer())
}

func compareParts(a, b reflect.Value, n int, part func(reflect.Value, int) reflect.Value) int {
	for i := range n {
		if c := Compare(part(a, i), part(b, i)); c != 0 {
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
