// Package intern keeps one copy of each distinct value, and gives it a small id. There
// is a type for each kind of program:
//
//	the program                                    type        ids              forgets
//	a pipeline or column store, many goroutines    DupIndexer  dense            on Reset
//	one request, message or file, one goroutine    Local       dense            on Reset or Truncate
//	a service that hands out ids from a range      Pool        bounded, reused  when the last holder lets go
//	a service that only wants to share strings     Cache       none             by itself
//
// [DupIndexer] and [Local] are for strings, and [DupIndexerOf] and [LocalOf] for other
// types. [Frozen] is a compact snapshot that can be saved and loaded. [Pool] takes any
// comparable type, and [Cache] strings.
//
// Dense ids run from 0 without gaps, in order of first insertion, and never change. An
// id that any call has returned is below Len and resolves, from any goroutine. Only
// Reset and Truncate end this.
//
// # Waiting and atomicity
//
// Every method is safe for concurrent use, except those of a Local or LocalOf, and
// decoding into a frozen value. Only a Pool takes a lock, and so do a Cache's Stats, Sweep
// and SetMaxBytes. Otherwise, a goroutine that stops in the middle of a call delays others
// only briefly, until one of them takes over its work.
// Each call on one value takes
// effect atomically. A batch is its items in order, not one step.
//
// # Limits
//
// An indexer holds up to 16 GiB of records, and at least 5 GiB whatever their
// sizes. A string's record is its text and 5 to 8 bytes; a value's is the value
// and its id. Goroutines that race to insert one new value may each use a record.
// Beyond that, or a limit set by an [Option], it is full.
package intern

import (
	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/frozen/dictfile"
	"github.com/tandem/tandem/internal/lockfree/ids"
)

// None stands for no id. It is math.MaxUint32, which only a [Pool] whose range ends
// there can give out.
const None uint32 = ids.None

var (
	// ErrFull refuses a new value when an indexer has reached a limit, or a pool has
	// no free id.
	ErrFull = ids.ErrFull
	// ErrNaN refuses a value that is not equal to itself. It is concurrent.ErrNaN.
	ErrNaN = concurrent.ErrNaN
	// ErrCorrupt refuses a file that is cut, altered or not a dictionary.
	ErrCorrupt = dictfile.ErrCorrupt
	// ErrVersion refuses a dictionary in a format newer than this package.
	ErrVersion = dictfile.ErrVersion
)
