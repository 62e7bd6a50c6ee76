package pairs

import (
	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/fast"
)

// Hints ask for cache lines ahead of their use, and change no result. They are left
// out when tests explore every interleaving (atom.Exploring), since their loads would
// only multiply the schedules.

// expectPair asks for the groups of a key and a value that are about to be written.
func (v *View) expectPair(keyHash, valueHash uint64) {
	if !atom.Exploring {
		fast.PrefetchWrite([]uintptr{v.Table.Home(keyHash), v.Inverse.Table.Home(valueHash)})
	}
}

// expectFreed asks for a record that is about to be displaced, and for its value's group.
func (v *View) expectFreed(old *Record, valueHash uint64) {
	if !atom.Exploring {
		fast.PrefetchWrite([]uintptr{fast.Address(old), v.Inverse.Table.Home(valueHash)})
	}
}
