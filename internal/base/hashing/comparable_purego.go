//go:build purego

package hashing

import (
	"encoding/binary"
	"hash/maphash"
	"math"
	"reflect"
	"sync"

	"github.com/tandem/tandem/internal/base/typed"
)

// The purego tag also changes hash/maphash, whose Comparable then panics on a nil
// interface anywhere in a key, and allocates. So this build walks the key itself.

// Sum hashes a key so as to agree with ==.
func Sum[K comparable](seed maphash.Seed, key K) uint64 {
	var h maphash.Hash
	h.SetSeed(seed)
	Write(&h, key)
	return h.Sum64()
}

// Write adds a key to h so as to agree with ==.
func Write[K comparable](h *maphash.Hash, key K) {
	writeValue(h, reflect.ValueOf((*K)(typed.Hide(typed.To(&key)))).Elem())
}

func writeWord(h *maphash.Hash, word uint64) {
	var b [8]byte
	binary.LittleEndian.PutUint64(b[:], word)
	_, _ = h.Write(b[:]) // never fails
}

func writeFloat(h *maphash.Hash, f float64) {
	if f == 0 {
		f = 0 // -0 equals it
	}
	writeWord(h, math.Float64bits(f))
}

func writeText(h *maphash.Hash, s string) {
	writeWord(h, uint64(len(s)))
	h.WriteString(s)
}

// writeDynamic adds what an interface holds, which may be nothing.
func writeDynamic(h *maphash.Hash, v reflect.Value) {
	switch {
	case !v.IsValid():
		writeWord(h, 0)
	case !v.Type().Comparable():
		panic("tandem: hash of unhashable type " + v.Type().String())
	default:
		h.WriteString(v.Type().String())
		writeValue(h, v)
	}
}

var fieldsByType sync.Map

// comparedFields numbers the fields that == looks at, which are all but the blank
// ones. It remembers them, since asking for a field's name can allocate.
func comparedFields(t reflect.Type) []int {
	if fields, ok := fieldsByType.Load(t); ok {
		return fields.([]int)
	}
	var fields []int
	for i := range t.NumField() {
		if t.Field(i).Name != "_" {
			fields = append(fields, i)
		}
	}
	fieldsByType.Store(t, fields)
	return fields
}

func writeValue(h *maphash.Hash, v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Interface:
		writeDynamic(h, v.Elem())
	case kind == reflect.Array:
		for i := range v.Len() {
			writeValue(h, v.Index(i))
		}
	case kind == reflect.Struct:
		for _, i := range comparedFields(v.Type()) {
			writeValue(h, v.Field(i))
		}
	case kind == reflect.String:
		writeText(h, v.String())
	case kind == reflect.Bool:
		if v.Bool() {
			writeWord(h, 1)
		} else {
			writeWord(h, 0)
		}
	case v.CanInt():
		writeWord(h, uint64(v.Int()))
	case v.CanUint():
		writeWord(h, v.Uint())
	case v.CanFloat():
		writeFloat(h, v.Float())
	case v.CanComplex():
		writeFloat(h, real(v.Complex()))
		writeFloat(h, imag(v.Complex()))
	default: // a pointer or a channel
		writeWord(h, uint64(v.Pointer()))
	}
}
