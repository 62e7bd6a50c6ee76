package concurrent

import (
	"fmt"
	"hash/maphash"

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/lockfree/kv"
)

// Hasher defines a key's identity, such as text compared without case.
//
// Values that are Equal must write the same bytes to h. Both methods are called
// from many goroutines at once, and must not keep h.
type Hasher[T any] interface {
	Hash(h *maphash.Hash, v T)
	Equal(x, y T) bool
}

// Op is what a Compute callback wants done.
type Op int

const (
	// Keep leaves the key as it is, bound or not.
	Keep Op = iota
	// Store binds the key to the value that the callback returned.
	Store
	// Delete removes the key.
	Delete
	// ForceStore is Store for a bimap's Compute that may take the value from another key,
	// as ForcePut does. In a [Map] it is the same as Store.
	ForceStore
)

// choose returns what a key is to hold after op.
func (op Op) choose(old, next kv.Record) kv.Record {
	switch op {
	case Keep:
		return old
	case Store, ForceStore:
		return next
	case Delete:
		return nil
	}
	panic(fmt.Sprintf("concurrent: Compute callback returned unknown Op %d", op))
}

// ErrNaN refuses a key that is not equal to itself, which could never be found
// again. Methods that return an error return it; the others panic with it.
var ErrNaN = hashing.ErrNaN
