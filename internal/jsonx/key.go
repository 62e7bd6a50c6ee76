package jsonx

import (
	"encoding"
	"reflect"
	"strconv"
)

// keyNamer returns what turns a K into a member name, by encoding/json's rules
// and in its order of preference, or nil if a K cannot be one.
func keyNamer[K any]() func(K) (string, error) {
	t := reflect.TypeFor[K]()
	switch zero := reflect.Zero(t); {
	case t.Kind() == reflect.String:
		return func(k K) (string, error) { return reflect.ValueOf(k).String(), nil }
	case t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return func(k K) (string, error) {
			m, ok := any(k).(encoding.TextMarshaler)
			if v := reflect.ValueOf(k); !ok || v.Kind() == reflect.Pointer && v.IsNil() {
				return "", nil
			}
			text, err := m.MarshalText()
			return string(text), err
		}
	case zero.CanInt():
		return func(k K) (string, error) { return strconv.FormatInt(reflect.ValueOf(k).Int(), 10), nil }
	case zero.CanUint():
		return func(k K) (string, error) { return strconv.FormatUint(reflect.ValueOf(k).Uint(), 10), nil }
	}
	return nil
}

// keyParser returns the inverse of keyNamer, or nil if there is none.
func keyParser[K any]() func(name string, k *K) error {
	t := reflect.TypeFor[K]()
	switch zero := reflect.Zero(t); {
	case reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()):
		return func(name string, k *K) error {
			return any(k).(encoding.TextUnmarshaler).UnmarshalText([]byte(name))
		}
	case t.Kind() == reflect.String:
		return func(name string, k *K) error {
			reflect.ValueOf(k).Elem().SetString(name)
			return nil
		}
	case zero.CanInt():
		return func(name string, k *K) error {
			n, err := strconv.ParseInt(name, 10, t.Bits())
			reflect.ValueOf(k).Elem().SetInt(n)
			return err
		}
	case zero.CanUint():
		return func(name string, k *K) error {
			n, err := strconv.ParseUint(name, 10, t.Bits())
			reflect.ValueOf(k).Elem().SetUint(n)
			return err
		}
	}
	return nil
}
