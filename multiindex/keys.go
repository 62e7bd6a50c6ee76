package multiindex

import (
	"fmt"
	"hash/maphash"
	"sync"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/hashing"
)

// Keys says how an index takes keys from a row. Make one with [One], [Optional]
// or [Many].
type Keys[T, K any] struct {
	one      func(T) K
	optional func(T) (K, bool)
	many     func(T) []K
}

// One gives every row one key.
func One[T, K any](key func(T) K) Keys[T, K] { return Keys[T, K]{one: key} }

// Optional leaves a row out of the index when key returns false. Such rows never
// collide.
func Optional[T, K any](key func(T) (K, bool)) Keys[T, K] { return Keys[T, K]{optional: key} }

// Many files a row under each of its keys, such as tags. A key that a row repeats
// counts once. The index neither keeps nor changes the slice.
func Many[T, K any](keys func(T) []K) Keys[T, K] { return Keys[T, K]{many: keys} }

// of returns r's keys, in buf if it can. A nil record has none.
func (k *Keys[T, K]) of(r *record[T], buf *[1]K) []K {
	ok := true
	switch {
	case r == nil:
		return nil
	case k.one != nil:
		buf[0] = k.one(r.row)
	case k.optional != nil:
		buf[0], ok = k.optional(r.row)
	default:
		return k.many(r.row)
	}
	if !ok {
		return nil
	}
	return buf[:]
}

func (k *Keys[T, K]) mustBeSet(index string) {
	if k.one == nil && k.optional == nil && k.many == nil {
		panic(fmt.Sprintf("multiindex: index %q has no key function", index))
	}
}

// Comparable returns the Hasher that means ==.
func Comparable[K comparable]() concurrent.Hasher[K] { return comparableHasher[K]{} }

// builtinHasher finds a comparableHasher where K is not known to be comparable.
type builtinHasher[K any] interface {
	identity(maphash.Seed) identity[K]
}

type comparableHasher[K comparable] struct{}

func (comparableHasher[K]) Hash(h *maphash.Hash, key K) { hashing.Write(h, key) }
func (comparableHasher[K]) Equal(x, y K) bool           { return x == y }

func (comparableHasher[K]) identity(seed maphash.Seed) identity[K] {
	return identity[K]{
		hash:  func(key K) uint64 { return hashing.Sum(seed, key) },
		equal: func(x, y K) bool { return x == y },
	}
}

// identity is a Hasher with a seed. The seed belongs to the index, so all its
// tables lay keys out alike, which Diff relies on.
type identity[K any] struct {
	hash  func(K) uint64
	equal func(x, y K) bool
}

// A maphash.Hash escapes through the Hasher's interface, so it is reused.
var hashStates = sync.Pool{New: func() any { return new(maphash.Hash) }}

func newIdentity[K any](index string, hasher concurrent.Hasher[K]) identity[K] {
	seed := maphash.MakeSeed()
	switch h := hasher.(type) {
	case nil:
		panic(fmt.Sprintf("multiindex: index %q has a nil Hasher; for ==, pass Comparable", index))
	case builtinHasher[K]:
		return h.identity(seed)
	}
	return identity[K]{equal: hasher.Equal, hash: func(key K) uint64 {
		state := hashStates.Get().(*maphash.Hash)
		state.SetSeed(seed)
		hasher.Hash(state, key)
		sum := state.Sum64()
		hashStates.Put(state)
		return sum
	}}
}
