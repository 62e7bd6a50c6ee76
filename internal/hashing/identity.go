package hashing

import (
	"hash/maphash"
	"reflect"
	"sync"
	"unsafe" // Reads a key of a known kind as its underlying string or integer.
)

// Hasher is a user's definition of identity.
type Hasher[T any] interface {
	Hash(h *maphash.Hash, v T)
	Equal(x, y T) bool
}

type kind uint8

const (
	other   kind = iota // compared by ==
	custom              // compared by a Hasher
	integer             // compared by its 4 or 8 bytes
	text
)

// Identity says when two keys are the same, and hashes them to match.
type Identity[K any] struct {
	seed    Seed
	kind    kind
	mapSeed maphash.Seed
	hash    func(maphash.Seed, K) uint64
	equal   func(K, K) bool
}

func newIdentity[K any](k kind, hash func(maphash.Seed, K) uint64, equal func(K, K) bool) Identity[K] {
	return Identity[K]{seed: NewSeed(), kind: k, mapSeed: maphash.MakeSeed(), hash: hash, equal: equal}
}

func kindOf[K any]() kind {
	switch reflect.TypeFor[K]().Kind() {
	case reflect.String:
		return text
	case reflect.Int, reflect.Int32, reflect.Int64, reflect.Uint, reflect.Uint32, reflect.Uint64,
		reflect.Uintptr, reflect.Pointer, reflect.UnsafePointer, reflect.Chan:
		return integer
	default:
		return other
	}
}

// Comparable is the identity that h defines, or == if h is nil.
func Comparable[K comparable](h Hasher[K]) Identity[K] {
	if h != nil {
		return Custom(h)
	}
	return newIdentity(kindOf[K](), Sum[K], func(x, y K) bool { return x == y })
}

var scratch = sync.Pool{New: func() any { return new(maphash.Hash) }}

// Custom is the identity that h defines.
func Custom[K any](h Hasher[K]) Identity[K] {
	return newIdentity(custom, func(seed maphash.Seed, key K) uint64 {
		state := scratch.Get().(*maphash.Hash)
		state.SetSeed(seed)
		h.Hash(state, key)
		sum := state.Sum64()
		scratch.Put(state)
		return sum
	}, h.Equal)
}

// Dynamic is == for a K that is not known to be comparable until run time. It
// reports whether K is.
func Dynamic[K any]() (Identity[K], bool) {
	equal := func(x, y K) bool { return any(x) == any(y) }
	return newIdentity(kindOf[K](), hashBoxed[K], equal), reflect.TypeFor[K]().Comparable()
}

// hide returns p, out of sight of escape analysis, so that what it points to can
// stay on the stack. Nothing may keep the result. What a key itself points to has
// escaped already, by way of an indirect call.
func hide[T any](p *T) *T {
	// The conversion goes first: under -race it is a call, which can move the stack.
	var hidden uintptr
	shown := (**T)(unsafe.Pointer(&hidden))
	hidden = uintptr(unsafe.Pointer(p))
	return *shown
}

func hashBoxed[K any](seed maphash.Seed, key K) uint64 {
	box := any(key)
	return Sum(seed, *hide(&box))
}

// FloatsByBits makes a K that is a float32 or float64 compare by its bits.
func (id Identity[K]) FloatsByBits() Identity[K] {
	if k := reflect.TypeFor[K]().Kind(); k == reflect.Float32 || k == reflect.Float64 {
		id.kind = integer
	}
	return id
}

// Reseeded is the same identity under another hash function. Keys that come in
// one table's order would crowd a few shards of a growing table with its hash.
func (id *Identity[K]) Reseeded() Identity[K] { return newIdentity(id.kind, id.hash, id.equal) }

// IsZero reports whether id is the zero value, which defines nothing.
func (id *Identity[K]) IsZero() bool { return id.equal == nil }

// IsCustom reports whether a Hasher defines id.
func (id *Identity[K]) IsCustom() bool { return id.kind == custom }

// The size tests below are constant for each shape of K, and so remove the
// cases that it cannot have.

// IsInteger reports whether [Integer] applies.
func (id *Identity[K]) IsInteger() bool {
	return (unsafe.Sizeof(*new(K)) == 8 || unsafe.Sizeof(*new(K)) == 4) && id.kind == integer
}

// IsText reports whether [Text] applies.
func (id *Identity[K]) IsText() bool {
	return unsafe.Sizeof(*new(K)) == unsafe.Sizeof("") && id.kind == text
}

// Integer returns the bits of a key of 4 or 8 bytes.
func Integer[K any](key *K) uint64 {
	if unsafe.Sizeof(*key) == 8 {
		return *(*uint64)(unsafe.Pointer(key))
	}
	return uint64(*(*uint32)(unsafe.Pointer(key)))
}

// Text returns a key whose underlying type is string.
func Text[K any](key *K) string { return *(*string)(unsafe.Pointer(key)) }

// TextAddress is where such a key's bytes are, for a prefetch.
func TextAddress[K any](key *K) uintptr { return uintptr(unsafe.Pointer(unsafe.StringData(Text(key)))) }

// Seed returns the seed of the built-in hashes.
func (id *Identity[K]) Seed() *Seed { return &id.seed }

// Hash hashes a key.
func (id *Identity[K]) Hash(key K) uint64 {
	switch {
	case id.IsInteger():
		return id.seed.Word(Integer(&key))
	case id.IsText() && IsMedium(Text(&key)):
		return id.seed.Short(Ends(Text(&key)), len(Text(&key)))
	case id.IsText():
		h, _ := id.seed.Text(Text(&key))
		return h
	}
	return id.seed.Word(id.hash(id.mapSeed, key))
}

// Equal reports whether x and y are the same key.
func (id *Identity[K]) Equal(x, y K) bool {
	switch {
	case id.IsInteger():
		return Integer(&x) == Integer(&y)
	case id.IsText():
		return Text(&x) == Text(&y)
	}
	return id.equal(x, y)
}

// IsNaN reports whether key is not equal to itself.
func (id *Identity[K]) IsNaN(key K) bool { return id.kind <= custom && !id.equal(key, key) }
