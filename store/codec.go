package store

import (
	"encoding"
	"fmt"
	"strconv"
)

// Codec turns a [Map]'s keys or values into the bytes that are stored, held in
// a string, and back. Two values are the same if their encodings are, so Encode
// must give one value the same bytes in every process and release. Both methods
// are called from many goroutines at once.
type Codec[T any] interface {
	Encode(v T) (string, error)
	Decode(data string) (T, error)
}

// StringCodec stores a string as it is.
func StringCodec[T ~string]() Codec[T] { return plainCodec[T]{} }

// BytesCodec stores a byte slice as it is. Nil and empty are the same.
func BytesCodec[T ~[]byte]() Codec[T] { return plainCodec[T]{} }

type plainCodec[T ~string | ~[]byte] struct{}

func (plainCodec[T]) form() form                    { return plainForm }
func (plainCodec[T]) Encode(v T) (string, error)    { return string(v), nil }
func (plainCodec[T]) Decode(data string) (T, error) { return T(data), nil }

type integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// IntCodec stores an integer in decimal, so machines and types of any width
// agree. Decoding a number that T cannot hold is an error.
func IntCodec[T integer]() Codec[T] { return intCodec[T]{} }

type intCodec[T integer] struct{}

func (intCodec[T]) form() form                 { return decimalForm }
func (intCodec[T]) Encode(v T) (string, error) { return decimal(v), nil }

func (intCodec[T]) Decode(data string) (T, error) {
	// The round trip catches every failure: syntax, range, sign and spelling.
	var v T
	if n, err := strconv.ParseUint(data, 10, 64); err == nil {
		v = T(n)
	} else if n, err := strconv.ParseInt(data, 10, 64); err == nil {
		v = T(n)
	}
	if decimal(v) != data {
		return 0, fmt.Errorf("not a decimal %T", v)
	}
	return v, nil
}

func decimal[T integer](v T) string {
	if v < 0 {
		return strconv.FormatInt(int64(v), 10)
	}
	return strconv.FormatUint(uint64(v), 10)
}

// TextCodec stores a value through its MarshalText and UnmarshalText methods,
// as in TextCodec[netip.Addr]().
func TextCodec[T any, P interface {
	*T
	encoding.TextMarshaler
	encoding.TextUnmarshaler
}]() Codec[T] {
	return marshalCodec[T, P]{textForm, P.MarshalText, P.UnmarshalText}
}

// BinaryCodec stores a value through its MarshalBinary and UnmarshalBinary methods.
func BinaryCodec[T any, P interface {
	*T
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}]() Codec[T] {
	return marshalCodec[T, P]{binaryForm, P.MarshalBinary, P.UnmarshalBinary}
}

type marshalCodec[T any, P ~*T] struct {
	writes    form
	marshal   func(P) ([]byte, error)
	unmarshal func(P, []byte) error
}

func (c marshalCodec[T, P]) form() form { return c.writes }

func (c marshalCodec[T, P]) Encode(v T) (string, error) {
	data, err := c.marshal(&v)
	return string(data), err
}

func (c marshalCodec[T, P]) Decode(data string) (T, error) {
	var v T
	err := c.unmarshal(&v, []byte(data))
	return v, err
}
