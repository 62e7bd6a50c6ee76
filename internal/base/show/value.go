package show

import (
	"fmt"
	"reflect"
	"strings"
)

// Value prints v for an error message. It quotes text, so that an empty or multi-line key
// reads clearly. It prints a pointer or a map as an address, and calls no method that
// could follow one: what is behind it may be secret, or being written.
func Value(v any) string { return Reflected(reflect.ValueOf(v)) }

// Reflected is [Value] for what v holds.
func Reflected(v reflect.Value) string {
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	if v.Kind() == reflect.String {
		return fmt.Sprintf("%q", v)
	}
	return shallow(v, maxDepth)
}

// maxDepth ends a slice that holds itself. No key that can be read in a message is deeper.
const maxDepth = 8

func shallow(v reflect.Value, depth int) string {
	if !v.IsValid() {
		return "<nil>"
	}
	if selfContained(v.Type(), maxDepth) {
		return fmt.Sprint(v)
	}
	if depth == 0 {
		return "..."
	}
	joined := func(n int, part func(int) reflect.Value) string {
		parts := make([]string, n)
		for i := range parts {
			parts[i] = shallow(part(i), depth-1)
		}
		return strings.Join(parts, " ")
	}
	switch v.Kind() {
	case reflect.Interface:
		return shallow(v.Elem(), depth)
	case reflect.Struct:
		return "{" + joined(v.NumField(), v.Field) + "}"
	case reflect.Array, reflect.Slice:
		return "[" + joined(v.Len(), v.Index) + "]"
	}
	if v.IsNil() {
		return "<nil>"
	}
	return fmt.Sprintf("%#x", v.Pointer())
}

// selfContained reports whether printing a t can follow no pointer of the user's.
func selfContained(t reflect.Type, depth int) bool {
	switch t.Kind() {
	case reflect.Struct:
		if pkg := t.PkgPath(); pkg == "net/netip" || pkg == "time" && t.Name() == "Time" {
			return true // they point only to zones, which never change
		}
		for i := range t.NumField() {
			if !selfContained(t.Field(i).Type, depth) {
				return false
			}
		}
	case reflect.Array, reflect.Slice:
		return depth > 0 && selfContained(t.Elem(), depth-1)
	case reflect.Pointer, reflect.Map, reflect.Chan, reflect.Func, reflect.UnsafePointer, reflect.Interface:
		return false
	}
	return true
}
