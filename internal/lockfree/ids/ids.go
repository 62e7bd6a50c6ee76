// Package ids gives dense ids to distinct values: [Text] for strings, [Values]
// for any other type.
//
// A value is written once, as a record in the arena, and known from then on by
// a 32-bit ref. The index maps hashes to refs, and the log maps ids to refs. An
// insert writes a record, places it in the index, and then numbers it, which is
// to append its ref to the log.
//
// Invariants:
//
//  1. A slot of the index changes once, from empty to a record. Inserters of one
//     value walk the same slots, so a shard holds one record for it. Losing that
//     race wastes bytes, never an id.
//  2. An entry of the log changes once, from empty to a ref, and only when every
//     entry before it is filled. That CAS is the instant at which the value
//     exists; its position is the id.
//  3. A record begins with a stamp: a copy of its id, which anybody may write
//     after that instant. A lookup that finds a stamp need not read the log,
//     whose end is where the writers are.
//  4. The checkpoint is a position in the log before which every record is
//     stamped. Whoever reads the checkpoint and then sees a record unstamped
//     knows that the record is logged at or after that position, or not at all.
//     So a walk from there finds it if it has an id, and never logs it twice.
//  5. Whoever finds an unnumbered record of the value that it is inserting
//     numbers it, so nobody depends on the goroutine that placed it.
//  6. A record is numbered only by somebody who saw it in a shard and then saw
//     that shard unsealed. A rebuild seals the shard and then looks at each slot
//     that it has not copied. So every numbered record reaches the successor.
//  7. The arena can free only whole chunks. So near a limit, a record that may be
//     large gets a chunk to itself, and its writer drops the chunk if the record
//     will never be numbered. Its ref then leads to the page called unused, which
//     matches no value and fits no limit. The exception is a record that
//     [Text.InsertBlock] placed in advance: if a limit refuses it, it stays.
//
// Rejected: a shared count that is raised for each id. It would be one more
// cache line for inserters to fight over, and one that every hit must read.
package ids

import (
	"errors"
	"math"
)

// None is never an id.
const None uint32 = math.MaxUint32

// ErrFull refuses a new value.
var ErrFull = errors.New("intern: indexer is full")

// FullIfNone is the error that goes with the result of an insert.
func FullIfNone(id uint32) error {
	if id == None {
		return ErrFull
	}
	return nil
}

// Limits bounds an indexer. The zero value has no bounds but the arena's.
type Limits struct {
	Capacity                 int
	MaxCount, MaxBytes       int64
	HasMaxCount, HasMaxBytes bool
}

// core is the part of an indexer that does not know what a value is.
type core struct {
	index  index
	arena  arena
	log    log
	limits Limits
	// largest is at least the size of every record that the log's tally does not cover
	// yet, or is math.MaxUint32 if a size is too large for it. It is kept only under
	// MaxBytes.
	largest uint32
	// size is a record's length, as MaxBytes counts it.
	size func(ref) int64
}

func (c *core) init(limits Limits) {
	c.limits = limits
	c.index.Init(&indexKind, 0, limits.Capacity)
	c.log.init()
}
