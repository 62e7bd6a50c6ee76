package jsonx

import (
	"iter"
	"reflect"
)

// Every importer compiles these again for its own types, so they do no work but
// to hand values to and from the code that has no type parameter.

// MarshalMap is [MarshalColumns] for a sequence of pairs.
func MarshalMap[K, V any](pairs iter.Seq2[K, V]) ([]byte, error) {
	key, value := new(K), new(V)
	return encodePairs(reflect.ValueOf(key).Elem(), reflect.ValueOf(value).Elem(), 0, func(yield func() bool) {
		pairs(func(k K, v V) bool { *key, *value = k, v; return yield() })
	})
}

// MarshalList is [MarshalItems] for a sequence.
func MarshalList[T any](items iter.Seq[T]) ([]byte, error) {
	item := new(T)
	return encodeItems(item, func(yield func() bool) {
		items(func(v T) bool { *item = v; return yield() })
	})
}

// UnmarshalMap is [UnmarshalColumns], but calls add for each pair as it goes. An
// error from add is returned as it is. A later pair may be bad, so add must
// stage its work.
func UnmarshalMap[K, V any](data []byte, add func(K, V) error) error {
	return decodePairs(data, reflect.TypeFor[K](), reflect.TypeFor[V](), func(k, v any) error {
		return add(*k.(*K), *v.(*V))
	})
}

// UnmarshalList decodes an array and calls add for each item, as [UnmarshalMap]
// does for pairs.
func UnmarshalList[T any](data []byte, add func(T) error) error {
	return decodeItems(data, reflect.TypeFor[T](), func(v any) error { return add(*v.(*T)) })
}

// CheckHashable is [CheckComparable] for a T. Calling that would move v to the heap.
func CheckHashable[T any](v T) error {
	if panicsOnCompare(reflect.ValueOf(&v).Elem()) {
		return notComparable(v)
	}
	return nil
}
