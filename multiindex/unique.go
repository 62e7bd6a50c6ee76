package multiindex

import (
	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/persistent/indexed"
)

// UniqueIndex is a hashed index in which a key belongs to at most one row.
type UniqueIndex[T any, K any] struct {
	_ [0]func(K)
	declaration[T]
}

// Unique declares a hashed index of one key a row, which no two rows may share.
// For a composite key, return a struct.
func Unique[T any, K comparable](name string, key func(T) K) *UniqueIndex[T, K] {
	return &UniqueIndex[T, K]{declaration: declaration[T]{core: indexed.Hashed(name, One(key).core, nil, true)}}
}

// UniqueBy is [Unique] for any number of keys a row, told apart by h. The keys
// need not be comparable. A nil h panics: for ==, pass [Comparable].
func UniqueBy[T, K any](name string, keys Keys[T, K], h concurrent.Hasher[K]) *UniqueIndex[T, K] {
	return &UniqueIndex[T, K]{declaration: declaration[T]{core: indexed.Hashed(name, keys.core, customOf(name, h), true)}}
}

// Get returns the row that has key. It never waits.
func (x *UniqueIndex[T, K]) Get(v View[T], key K) (T, bool) {
	return typed.Get[T](v.view(false).of.Find(x.core, typed.To(&key)))
}

// Contains reports whether a row has key. It never waits.
func (x *UniqueIndex[T, K]) Contains(v View[T], key K) bool {
	return v.view(false).of.Find(x.core, typed.To(&key)) != nil
}

// Ref names the row that has key.
func (x *UniqueIndex[T, K]) Ref(key K) Ref[T] { return Ref[T]{locate: x.core.Holder(typed.To(&key))} }

// Modify is [Ref.Modify] on the row that has key: atomic, and free to change any
// key. It waits for other writers, and they wait for f.
func (x *UniqueIndex[T, K]) Modify(w Writer[T], key K, f func(T) T) error {
	return x.Ref(key).Modify(w, f)
}

// Delete takes the row that has key out of every index atomically, and
// returns it. It waits for other writers.
func (x *UniqueIndex[T, K]) Delete(w Writer[T], key K) (T, bool) { return x.Ref(key).Delete(w) }
