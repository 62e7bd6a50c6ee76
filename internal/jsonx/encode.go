// Package jsonx holds the JSON rules that all of tandem's containers share:
// output in a fixed order, and no text altered on its way in or out.
package jsonx

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"reflect"
	"sort"
	"strings"

	"github.com/tandem/tandem/internal/show"
)

// A cursor puts each element in turn into variables that it shares with the
// encoder, and calls yield. So a marshaler with a pointer receiver sees a copy,
// and no element needs an allocation for that.
type cursor func(yield func() bool)

// member is one encoded pair.
type member struct {
	source     int    // the position of its key
	name       string // what it is sorted by
	key, value []byte
}

// MarshalColumns encodes a slice of keys and a slice of as many values: as an
// object if encoding/json allows such map keys, and otherwise as an array of
// [key, value]. The output does not depend on the order of pairs. Two keys that
// encode alike are an error.
func MarshalColumns(keys, values reflect.Value) ([]byte, error) {
	key, value := variable(keys.Type().Elem()), variable(values.Type().Elem())
	return encodePairs(key, value, keys.Len(), func(yield func() bool) {
		for i := range keys.Len() {
			key.Set(keys.Index(i))
			value.Set(values.Index(i))
			if !yield() {
				return
			}
		}
	})
}

// MarshalItems encodes a slice as an array, even if it is nil or holds bytes.
func MarshalItems(items reflect.Value) ([]byte, error) {
	item := variable(items.Type().Elem())
	return encodeItems(item.Addr().Interface(), func(yield func() bool) {
		for i := range items.Len() {
			item.Set(items.Index(i))
			if !yield() {
				return
			}
		}
	})
}

// encodeItems encodes what item points to at each step of items.
func encodeItems(item any, items cursor) ([]byte, error) {
	out := []byte{'['}
	i := 0
	for range items {
		data, err := marshal(item)
		if err != nil {
			return nil, fmt.Errorf("item %d: %w", i, err)
		}
		if i > 0 {
			out = append(out, ',')
		}
		out = append(out, data...)
		i++
	}
	return append(out, ']'), nil
}

// encodePairs encodes what key and value hold at each step of pairs, of which
// it expects about sizeHint.
func encodePairs(key, value reflect.Value, sizeHint int, pairs cursor) ([]byte, error) {
	namer := keyNamer(key.Type())
	keyPtr, valuePtr := key.Addr().Interface(), value.Addr().Interface()
	members, sources := make([]member, 0, sizeHint), newColumn(key.Type())
	sources.Grow(sizeHint)
	source := func(m member) string { return show.Reflected(sources.Index(m.source)) }
	var name string
	for range pairs {
		m := member{source: len(members)}
		push(sources, key)
		var err error
		if namer == nil {
			m.key, err = marshal(keyPtr)
			name = string(m.key)
		} else if name, err = namer(key); err == nil {
			m.key, err = marshal(&name)
		}
		if err != nil {
			return nil, fmt.Errorf("key %s: %w", source(m), err)
		}
		if m.value, err = marshal(valuePtr); err != nil {
			return nil, fmt.Errorf("value of key %s: %w", source(m), err)
		}
		m.name = name
		members = append(members, m)
	}
	sort.Slice(members, func(i, j int) bool {
		a, b := &members[i], &members[j]
		return cmp.Or(strings.Compare(a.name, b.name), bytes.Compare(a.value, b.value)) < 0
	})
	for i := 1; i < len(members); i++ {
		if a, b := members[i-1], members[i]; a.name == b.name {
			return nil, fmt.Errorf("keys %s and %s both encode as %s", source(a), source(b), a.key)
		}
	}
	if namer == nil {
		return joinArray(members), nil
	}
	return joinObject(members), nil
}

func joinObject(members []member) []byte {
	out := append(roomFor(members, len(":,")), '{')
	for i, m := range members {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(append(append(out, m.key...), ':'), m.value...)
	}
	return append(out, '}')
}

func joinArray(members []member) []byte {
	out := append(roomFor(members, len("[,],")), '[')
	for i, m := range members {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(append(out, '['), m.key...)
		out = append(append(append(out, ','), m.value...), ']')
	}
	return append(out, ']')
}

// roomFor returns a buffer that fits members, with so much punctuation for each.
func roomFor(members []member, punctuation int) []byte {
	size := len("{}")
	for _, m := range members {
		size += len(m.key) + len(m.value) + punctuation
	}
	return make([]byte, 0, size)
}

// marshal takes a pointer, as decoding does, so that methods with pointer
// receivers serve in both directions.
func marshal(ptr any) ([]byte, error) {
	data, err := json.Marshal(ptr)
	if err != nil {
		return nil, err
	}
	return data, checkEncoded(ptr, data)
}
