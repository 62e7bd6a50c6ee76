// Package model says what the map, the bimap, the interner and the pool should do, as
// naive sequential oracles over a few keys. It also applies the same operations
// to the real types, and checks concurrent histories with porcupine.
//
// Keys and values are small numbers here. A [Subject] turns them into the real
// type's keys by indexing a slice.
//
// It is for tests and harnesses, and so is the one internal package that imports
// the containers.
package model

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/tandem/tandem/concurrent"
)

const (
	// MaxKeys bounds the numbers that stand for keys and values.
	MaxKeys = 16
	// MaxClients bounds the goroutines of a history.
	MaxClients = 8
	// None stands for no key, value or id.
	None = -1
)

// Kind is the name of a method.
type Kind string

// The methods that are modelled. Each [Spec] lists its own.
const (
	Acquire                Kind = "Acquire"
	AcquireID              Kind = "AcquireID"
	Add                    Kind = "Add"
	Cancel                 Kind = "Cancel" // ends the context of each ComputeIfAbsentContext in flight
	Clear                  Kind = "Clear"
	CompareAndDelete       Kind = "CompareAndDelete"
	CompareAndSwap         Kind = "CompareAndSwap"
	Compute                Kind = "Compute"
	ComputeIfAbsent        Kind = "ComputeIfAbsent"
	ComputeIfAbsentContext Kind = "ComputeIfAbsentContext"
	ComputeIfPresent       Kind = "ComputeIfPresent"
	ContainsPair           Kind = "ContainsPair"
	Delete                 Kind = "Delete"
	DeletePair             Kind = "DeletePair"
	DeleteValue            Kind = "DeleteValue"
	ForcePut               Kind = "ForcePut"
	ForcePutIfAbsent       Kind = "ForcePutIfAbsent"
	Freeze                 Kind = "Freeze"
	Get                    Kind = "Get"
	GetBatch               Kind = "GetBatch"
	GetKey                 Kind = "GetKey"
	Holders                Kind = "Holders"
	Insert                 Kind = "Insert"
	InsertAll              Kind = "InsertAll"
	InsertBatch            Kind = "InsertBatch"
	Intern                 Kind = "Intern"
	Values                 Kind = "Values" // Strings, or Values
	Len                    Kind = "Len"
	Load                   Kind = "Load"
	LoadAndDelete          Kind = "LoadAndDelete"
	LoadOrStore            Kind = "LoadOrStore"
	Lookup                 Kind = "Lookup"
	LookupBatch            Kind = "LookupBatch"
	Put                    Kind = "Put"
	Release                Kind = "Release"
	Replace                Kind = "Replace"
	Reset                  Kind = "Reset"
	Store                  Kind = "Store"
	Swap                   Kind = "Swap"
	Value                  Kind = "Value"
	// Contents is All and Len of a map or bimap. It is not atomic, so it may
	// join a history only where it overlaps no write.
	Contents Kind = "Contents"
)

// Op is one call. A method ignores the fields that it has no use for.
type Op struct {
	Kind Kind
	// Key is also an interner's value, and the id for its Value method.
	Key, Value int
	// Old is what CompareAndSwap expects.
	Old int
	// Then is what a Compute callback asks for, along with Value.
	Then concurrent.Op
	// During, if set, runs inside a Compute callback.
	During func()
	// Inverse makes the call on a bimap's inverse view.
	Inverse bool
	// Keys is a batch, and Values the other half of a batch of pairs.
	Keys, Values []int
}

func (op Op) String() string {
	name := string(op.Kind)
	if op.Inverse {
		name = "Inverse()." + name
	}
	switch op.Kind {
	case Cancel, Clear, Contents, Freeze, Len, Reset, Values:
		return name + "()"
	case Holders, Release:
		return fmt.Sprintf("%s(%d)", name, op.poolID())
	case Acquire, Add, Delete, Get, Intern, Load, LoadAndDelete, Lookup, Value:
		return fmt.Sprintf("%s(%d)", name, op.Key)
	case DeleteValue, GetKey:
		return fmt.Sprintf("%s(%d)", name, op.Value)
	case CompareAndSwap:
		return fmt.Sprintf("%s(%d, %d, %d)", name, op.Key, op.Old, op.Value)
	case Compute, ComputeIfPresent:
		return fmt.Sprintf("%s(%d, %s %d)", name, op.Key, [...]string{"Keep", "Store", "Delete", "ForceStore"}[op.Then], op.Value)
	case GetBatch, InsertBatch, LookupBatch:
		return fmt.Sprintf("%s(%v)", name, op.Keys)
	case InsertAll, Replace:
		return fmt.Sprintf("%s(%v, %v)", name, op.Keys, op.Values)
	}
	return fmt.Sprintf("%s(%d, %d)", name, op.Key, op.Value)
}

// Result is all that a call returned.
type Result struct {
	// Value is the key, value, id or length; None where a lookup missed.
	Value int
	// OK is the bool result, or else that there was no error.
	OK bool
	// List is the rest: the value that a Compute callback last saw, a refused pair,
	// the pairs in the way, a batch's answers, or the contents.
	List []int
}

// Equal reports whether two results are the same.
func (r Result) Equal(other Result) bool {
	return r.Value == other.Value && r.OK == other.OK && slices.Equal(r.List, other.List)
}

func found(value int) Result { return Result{Value: value, OK: value != None} }

// numberOf is the inverse of indexing all. A stranger gets a number that no
// oracle gives.
func numberOf[T comparable](all []T, v T, ok bool) int {
	if !ok {
		return None
	}
	if i := slices.Index(all, v); i >= 0 {
		return i
	}
	return MaxKeys
}

// Subject makes a call on a real container or an oracle.
type Subject func(Op) Result

// state is a value for each key of a map, or for each id of an interner.
type state [MaxKeys]int8

func emptyState() (s state) {
	for i := range s {
		s[i] = None
	}
	return s
}

func (s *state) get(key int) int     { return int(s[key]) }
func (s *state) set(key, value int)  { s[key] = int8(value) }
func (s *state) keyOf(value int) int { return slices.Index(s[:], int8(value)) }

// contents is the count, and each key followed by its value.
func (s *state) contents() Result {
	var r Result
	for key, value := range s {
		if value != None {
			r.Value, r.List = r.Value+1, append(r.List, key, int(value))
		}
	}
	return r
}

// contentsOf is [state.contents] for pairs in any order, repeats included.
func contentsOf(length int, pairs [][2]int) Result {
	slices.SortFunc(pairs, func(a, b [2]int) int { return a[0] - b[0] })
	r := Result{Value: length}
	for _, p := range pairs {
		r.List = append(r.List, p[:]...)
	}
	return r
}

// Spec is the meaning of one kind of container.
type Spec struct {
	// Kinds is the methods that Random draws from, repeated to weight them.
	Kinds []Kind
	apply func(*state, Op) Result
	// tolerate accepts a result, other than apply's, that a racing call may give.
	// Such a call changes nothing.
	tolerate func(state, Op, Result) bool
}

// Oracle returns an empty, naive container for one goroutine.
func (spec Spec) Oracle() Subject {
	s := emptyState()
	return func(op Op) Result { return spec.apply(&s, op) }
}

// Random draws a call on keys and values below n.
func (spec Spec) Random(rng *rand.Rand, n int) Op {
	op := Op{
		Kind: spec.Kinds[rng.IntN(len(spec.Kinds))],
		Key:  rng.IntN(n), Value: rng.IntN(n), Old: rng.IntN(n),
		Then:    concurrent.Op(rng.IntN(4)),
		Inverse: rng.IntN(2) == 0 && slices.Contains(spec.Kinds, GetKey),
	}
	switch op.Kind {
	case GetBatch, InsertAll, InsertBatch, LookupBatch, Replace:
		for range rng.IntN(4) {
			op.Keys, op.Values = append(op.Keys, rng.IntN(n)), append(op.Values, rng.IntN(n))
		}
	}
	return op
}

// flag puts a second bool result in a List.
func flag(set bool) []int {
	if set {
		return []int{1}
	}
	return nil
}

func unknown(op Op) string { return fmt.Sprintf("model: this container has no %s", op.Kind) }
