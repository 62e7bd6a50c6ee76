package jsonx

import "reflect"

// variable returns an addressable zero value of type t.
func variable(t reflect.Type) reflect.Value { return reflect.New(t).Elem() }

// newColumn returns an empty slice of elem that push can add to.
func newColumn(elem reflect.Type) reflect.Value { return variable(reflect.SliceOf(elem)) }

// push appends in place, since reflect.Append allocates a header on each call.
func push(column, v reflect.Value) {
	n := column.Len()
	column.Grow(1)
	column.SetLen(n + 1)
	column.Index(n).Set(v)
}
