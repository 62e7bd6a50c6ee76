package jsonx

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
)

// UnmarshalColumns decodes what [MarshalColumns] writes into a slice of keys and
// one of values, in document order, repeated keys included. null holds no pairs.
// With an error come the pairs before the fault.
func UnmarshalColumns(data []byte, key, value reflect.Type) (keys, values reflect.Value, err error) {
	keys, values = newColumn(key), newColumn(value)
	err = decodePairs(data, key, value, func(k, v any) error {
		push(keys, reflect.ValueOf(k).Elem())
		push(values, reflect.ValueOf(v).Elem())
		return nil
	})
	return keys, values, err
}

// UnmarshalItems decodes an array into a slice, as [UnmarshalColumns] does pairs.
func UnmarshalItems(data []byte, item reflect.Type) (items reflect.Value, err error) {
	items = newColumn(item)
	err = decodeItems(data, item, func(v any) error {
		push(items, reflect.ValueOf(v).Elem())
		return nil
	})
	return items, err
}

// decodePairs calls add with pointers to each key and value. Each is a new
// variable, because an unmarshaler may keep a pointer into its receiver.
func decodePairs(data []byte, key, value reflect.Type, add func(k, v any) error) error {
	if keyNamer(key) == nil {
		return decodePairArray(data, key, value, add)
	}
	parse := keyParser(key)
	return each(data, '{', func(dec *json.Decoder, _ int) error {
		if parse == nil {
			return fmt.Errorf("cannot decode a JSON member name into a key of type %v", key)
		}
		token, err := dec.Token()
		if err != nil {
			return err
		}
		name, _ := token.(string)
		k := reflect.New(key)
		if err := parse(name, k.Elem()); err != nil {
			return fmt.Errorf("key %q: %w", name, err)
		}
		v := reflect.New(value).Interface()
		if err := dec.Decode(v); err != nil {
			return fmt.Errorf("value of key %q: %w", name, err)
		}
		return add(k.Interface(), v)
	})
}

// decodePairArray is decodePairs for an array of [key, value].
func decodePairArray(data []byte, key, value reflect.Type, add func(k, v any) error) error {
	return each(data, '[', func(dec *json.Decoder, i int) error {
		var pair []json.RawMessage
		if err := dec.Decode(&pair); err != nil || len(pair) != 2 {
			return fmt.Errorf("item %d is not a [key, value] pair", i)
		}
		k := reflect.New(key)
		err := json.Unmarshal(pair[0], k.Interface())
		if err == nil {
			err = CheckComparable(k.Elem())
		}
		if err != nil {
			return fmt.Errorf("key of item %d: %w", i, err)
		}
		v := reflect.New(value).Interface()
		if err := json.Unmarshal(pair[1], v); err != nil {
			return fmt.Errorf("value of item %d: %w", i, err)
		}
		return add(k.Interface(), v)
	})
}

// decodeItems is decodePairs for the items of an array.
func decodeItems(data []byte, item reflect.Type, add func(v any) error) error {
	return each(data, '[', func(dec *json.Decoder, i int) error {
		v := reflect.New(item).Interface()
		if err := dec.Decode(v); err != nil {
			return fmt.Errorf("item %d: %w", i, err)
		}
		return add(v)
	})
}

// CheckComparable refuses an array or object that was decoded into an interface,
// where == and hashing would panic on it. Keys have passed it already. v must
// have the declared type, as a slice's element has, not that of what it holds.
func CheckComparable(v reflect.Value) error {
	if v.IsValid() && panicsOnCompare(v) {
		return notComparable(v.Interface())
	}
	return nil
}

func panicsOnCompare(v reflect.Value) bool { return v.Type().Comparable() && !v.Comparable() }

func notComparable(v any) error { return fmt.Errorf("%v is not comparable", v) }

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
