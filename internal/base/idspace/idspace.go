// Package idspace has what all the interners agree on about ids.
package idspace

import (
	"errors"
	"math"
)

// None is never a dense id.
const None uint32 = math.MaxUint32

// ErrFull refuses a new value.
var ErrFull = errors.New("intern: indexer is full")
