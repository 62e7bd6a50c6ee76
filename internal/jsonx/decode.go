package jsonx

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
)

// UnmarshalMap decodes what [MarshalMap] writes, and calls add for each pair in
// document order, repeated keys included. null holds no pairs. An error from
// add is returned as it is. A later pair may be bad, so add must stage its work.
func UnmarshalMap[K, V any](data []byte, add func(K, V) error) error {
	if keyNamer[K]() == nil {
		return UnmarshalPairs(data, add)
	}
	parse := keyParser[K]()
	return each(data, '{', func(dec *json.Decoder, _ int) error {
		if parse == nil {
			return fmt.Errorf("cannot decode a JSON member name into a key of type %v", reflect.TypeFor[K]())
		}
		token, err := dec.Token()
		if err != nil {
			return err
		}
		name, _ := token.(string)
		var k K
		if err := parse(name, &k); err != nil {
			return fmt.Errorf("key %q: %w", name, err)
		}
		var v V
		if err := dec.Decode(&v); err != nil {
			return fmt.Errorf("value of key %q: %w", name, err)
		}
		return add(k, v)
	})
}

// UnmarshalPairs is [UnmarshalMap] for an array of [key, value], whatever K is.
func UnmarshalPairs[K, V any](data []byte, add func(K, V) error) error {
	return each(data, '[', func(dec *json.Decoder, i int) error {
		var pair []json.RawMessage
		if err := dec.Decode(&pair); err != nil || len(pair) != 2 {
			return fmt.Errorf("item %d is not a [key, value] pair", i)
		}
		var k K
		err := json.Unmarshal(pair[0], &k)
		if err == nil {
			err = CheckHashable(k)
		}
		if err != nil {
			return fmt.Errorf("key of item %d: %w", i, err)
		}
		var v V
		if err := json.Unmarshal(pair[1], &v); err != nil {
			return fmt.Errorf("value of item %d: %w", i, err)
		}
		return add(k, v)
	})
}

// UnmarshalList decodes an array and calls add for each item, as [UnmarshalMap]
// does for pairs.
func UnmarshalList[T any](data []byte, add func(T) error) error {
	return each(data, '[', func(dec *json.Decoder, i int) error {
		var item T
		if err := dec.Decode(&item); err != nil {
			return fmt.Errorf("item %d: %w", i, err)
		}
		return add(item)
	})
}

// CheckHashable refuses an array or object that was decoded into an interface,
// where == and hashing would panic on it. Keys have passed it already.
func CheckHashable[T any](v T) error {
	if reflect.TypeFor[T]().Comparable() && !reflect.ValueOf(&v).Elem().Comparable() {
		return fmt.Errorf("%v is not comparable", v)
	}
	return nil
}

// each calls next before each element of the array or object that data must be.
func each(data []byte, open json.Delim, next func(dec *json.Decoder, i int) error) error {
	if !json.Valid(data) {
		return json.Unmarshal(data, new(json.RawMessage)) // for its account of the fault
	}
	if err := checkDocument(data); err != nil {
		return err
	}
	dec := json.NewDecoder(bytes.NewReader(data))
	token, err := dec.Token()
	if err != nil || token == nil {
		return err
	}
	if token != open {
		want := "array"
		if open == '{' {
			want = "object"
		}
		return fmt.Errorf("want a JSON %s, found %.20q", want, bytes.TrimSpace(data))
	}
	for i := 0; dec.More(); i++ {
		if err := next(dec, i); err != nil {
			return err
		}
	}
	return nil
}
