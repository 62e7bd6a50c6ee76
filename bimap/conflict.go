package bimap

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/base/conflict"
	"github.com/tandem/tandem/internal/base/show"
)

// errors.Is matches a [ConflictError] to one of these, or both.
var (
	ErrDuplicateKey   = errors.New("bimap: duplicate key")
	ErrDuplicateValue = errors.New("bimap: duplicate value")
)

// ErrNaN refuses a key or value that is not equal to itself.
var ErrNaN = concurrent.ErrNaN

// Pair is a key and the value bound to it.
type Pair[K, V any] struct {
	Key   K
	Value V
}

// Overlap is the stored pairs that share a side with a new one. They may be the
// same pair. ByKey is set if KeyTaken is, and ByValue if ValueTaken is.
type Overlap[K, V any] struct {
	ByKey, ByValue       Pair[K, V]
	KeyTaken, ValueTaken bool
}

// ConflictError reports a refused pair and the pairs that stood in its way; a
// Put, which may rebind its key, reports only the holder of the value. It faces
// the same way as the map or inverse view that returned it.
//
// Methods return it as a *ConflictError[K, V].
type ConflictError[K, V any] struct {
	Refused Pair[K, V]
	Overlap[K, V]
}

// Error names the refused pair and what is in the way. It prints a pointer as an
// address, and reads nothing behind it.
func (e *ConflictError[K, V]) Error() string {
	return describeConflict(reflect.ValueOf(e).Elem(), e.KeyTaken, e.ValueTaken)
}

// describeConflict takes a ConflictError by reflection, so that it is compiled once.
func describeConflict(e reflect.Value, keyTaken, valueTaken bool) string {
	sides := func(field string) (key, value string) {
		pair := e.FieldByName(field)
		return show.Reflected(pair.Field(0)), show.Reflected(pair.Field(1))
	}
	key, value := sides("Refused")
	msg, sep := fmt.Sprintf("bimap: cannot bind %s to %s", key, value), ":"
	if keyTaken {
		key, value = sides("ByKey")
		msg, sep = fmt.Sprintf("%s%s key %s is bound to %s", msg, sep, key, value), ", and"
	}
	if valueTaken {
		key, value = sides("ByValue")
		msg = fmt.Sprintf("%s%s value %s belongs to %s", msg, sep, value, key)
	}
	return msg
}

// Is matches [ErrDuplicateKey] if the key was taken, and [ErrDuplicateValue] if
// the value was.
func (e *ConflictError[K, V]) Is(target error) bool {
	return target == ErrDuplicateKey && e.KeyTaken || target == ErrDuplicateValue && e.ValueTaken
}

// The functions below put the types back on what either engine reports.

func pairOf[K, V any](at conflict.Pair) (p Pair[K, V], ok bool) {
	if at.Key == nil {
		return p, false
	}
	return Pair[K, V]{*(*K)(at.Key), *(*V)(at.Value)}, true
}

func overlapOf[K, V any](outcome conflict.Outcome) (o Overlap[K, V]) {
	o.ByKey, o.KeyTaken = pairOf[K, V](outcome.ByKey)
	o.ByValue, o.ValueTaken = pairOf[K, V](outcome.ByValue)
	return o
}

// errorOf returns the error for a write of key and value, or nil if it did not fail.
func errorOf[K, V any](key K, value V, o conflict.Outcome) error {
	if o.Verdict != conflict.Refused {
		return o.Err()
	}
	return &ConflictError[K, V]{Pair[K, V]{key, value}, overlapOf[K, V](o)}
}

// refusalOf returns the error for a refusal that may be nil.
func refusalOf[K, V any](r *conflict.Refusal) error {
	if r == nil {
		return nil
	}
	refused, _ := pairOf[K, V](r.Pair)
	return errorOf(refused.Key, refused.Value, r.Outcome)
}
