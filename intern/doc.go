// Package intern gives each distinct value a small, dense id, and keeps one copy
// of it. [DupIndexer] does so for strings and [DupIndexerOf] for any type;
// [Frozen] is a compact snapshot that can be saved and loaded.
//
// Ids run from 0 without gaps, in order of first insertion, and never change. An
// id that any call has returned is below Len and resolves, from any goroutine.
// Only Reset ends this.
//
// # Waiting and atomicity
//
// Every method is safe for concurrent use, except decoding into a frozen value.
// None takes a lock: a goroutine that stops in the middle of a call holds up no
// other. Each call on one value takes effect at one instant. A batch is its items
// in order, not one step.
//
// # Limits
//
// An indexer holds up to 16 GiB of records, and at least 5 GiB whatever their
// sizes. A string's record is its text and 5 to 8 bytes; a value's is the value
// and its id. Goroutines that race to insert one new value may each use a record.
// Beyond that, or a limit set by an [Option], it is full.
package intern

import (
	"github.com/tandem/tandem/internal/dictfile"
	"github.com/tandem/tandem/internal/ids"
)

// None is never an id. It is math.MaxUint32.
const None uint32 = ids.None

var (
	// ErrFull refuses a new value when an indexer has reached a limit.
	ErrFull = ids.ErrFull
	// ErrCorrupt refuses a file that is cut, altered or not a dictionary.
	ErrCorrupt = dictfile.ErrCorrupt
	// ErrVersion refuses a dictionary in a format newer than this package.
	ErrVersion = dictfile.ErrVersion
)
