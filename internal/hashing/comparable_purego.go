//go:build purego

package hashing

import (
	"encoding/binary"
	"hash/maphash"
	"reflect"
)

// The purego tag also changes hash/maphash, whose Comparable then panics on a nil
// interface anywhere in a key. So this build gives it only the key's scalars.

// Sum hashes a key so as to agree with ==.
func Sum[K comparable](seed maphash.Seed, key K) uint64 {
	var h maphash.Hash
	h.SetSeed(seed)
	Write(&h, key)
	return h.Sum64()
}

// Write adds a key to h so as to agree with ==.
func Write[K comparable](h *maphash.Hash, key K) {
	switch kindOf[K]() {
	case text:
		writeText(h, Text(&key))
	case integer:
		writeWord(h, Integer(&key))
	default:
		writeDynamic(h, reflect.ValueOf(key)) // allocates
	}
}

func writeWord(h *maphash.Hash, word uint64) {
	var b [8]byte
	binary.LittleEndian.PutUint64(b[:], word)
	_, _ = h.Write(b[:]) // never fails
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

func writeValue(h *maphash.Hash, v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Interface:
		writeDynamic(h, v.Elem())
	case kind == reflect.Array:
		for i := range v.Len() {
			writeValue(h, v.Index(i))
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			writeValue(h, v.Field(i))
		}
	case kind == reflect.String:
		writeText(h, v.String())
	case kind == reflect.Bool:
		maphash.WriteComparable(h, v.Bool())
	case v.CanInt():
		writeWord(h, uint64(v.Int()))
	case v.CanUint():
		writeWord(h, v.Uint())
	case v.CanFloat():
		maphash.WriteComparable(h, v.Float())
	case v.CanComplex():
		maphash.WriteComparable(h, v.Complex())
	default: // a pointer or a channel
		writeWord(h, uint64(v.Pointer()))
	}
}
