// Package jsonx holds the JSON rules that all of tandem's containers share:
// output in a fixed order, and no text altered on its way in or out.
package jsonx

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"iter"
	"sort"
	"strings"

	"github.com/tandem/tandem/internal/show"
)

// member is one encoded pair.
type member[K any] struct {
	source     K
	name       string // what it is sorted by
	key, value []byte
}

// MarshalMap encodes pairs as an object if encoding/json allows K as a map key,
// and otherwise as an array of [key, value]. The output does not depend on the
// order of pairs. Two keys that encode alike are an error.
func MarshalMap[K, V any](pairs iter.Seq2[K, V]) ([]byte, error) {
	namer := keyNamer[K]()
	members, err := encodeMembers(pairs, namer)
	if err != nil {
		return nil, err
	}
	for i := 1; i < len(members); i++ {
		if a, b := members[i-1], members[i]; a.name == b.name {
			return nil, fmt.Errorf("keys %s and %s both encode as %s", show.Value(a.source), show.Value(b.source), a.key)
		}
	}
	if namer == nil {
		return joinArray(members), nil
	}
	out := []byte{'{'}
	for i, m := range members {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(append(append(out, m.key...), ':'), m.value...)
	}
	return append(out, '}'), nil
}

// MarshalList encodes items as an array, in the order given.
func MarshalList[T any](items iter.Seq[T]) ([]byte, error) {
	out := []byte{'['}
	i := 0
	for item := range items {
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

// encodeMembers encodes and sorts pairs. With a nil namer, a key is a JSON value
// of any kind.
func encodeMembers[K, V any](pairs iter.Seq2[K, V], namer func(K) (string, error)) ([]member[K], error) {
	var members []member[K]
	for k, v := range pairs {
		m := member[K]{source: k}
		var err error
		if namer == nil {
			m.key, err = marshal(k)
			m.name = string(m.key)
		} else if m.name, err = namer(k); err == nil {
			m.key, err = marshal(m.name)
		}
		if err != nil {
			return nil, fmt.Errorf("key %s: %w", show.Value(k), err)
		}
		if m.value, err = marshal(v); err != nil {
			return nil, fmt.Errorf("value of key %s: %w", show.Value(k), err)
		}
		members = append(members, m)
	}
	// Not slices.SortFunc, which is compiled anew for each user's types.
	sort.Slice(members, func(i, j int) bool {
		a, b := &members[i], &members[j]
		return cmp.Or(strings.Compare(a.name, b.name), bytes.Compare(a.value, b.value)) < 0
	})
	return members, nil
}

func joinArray[K any](members []member[K]) []byte {
	out := []byte{'['}
	for i, m := range members {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(append(out, '['), m.key...)
		out = append(append(append(out, ','), m.value...), ']')
	}
	return append(out, ']')
}

// marshal goes through a pointer, as decoding does, so that methods with
// pointer receivers serve in both directions.
func marshal[T any](v T) ([]byte, error) {
	data, err := json.Marshal(&v)
	if err != nil {
		return nil, err
	}
	return data, checkEncoded(&v, data)
}
