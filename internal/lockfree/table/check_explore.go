//go:build tandem_explore

package table

import (
	_ "embed" // The table of transitions is read from the package comment.
	"errors"

	"github.com/tandem/tandem/internal/base/transitions"
)

//go:embed doc.go
var doc string

// Transitions is the table in the package comment.
var Transitions = transitions.Parse(doc)

var (
	stepNames  = [...]string{claimStep: "claim", writeStep: "write", lockStep: "lock", queueStep: "queue", unlockStep: "unlock", sealStep: "seal"}
	stateNames = [...]string{absent: "absent", unlocked: "unlocked", locked: "locked", placeholder: "placeholder"}
	groupNames = map[bool]string{false: "open", true: "sealed"}
	cellNames  = map[bool]string{false: "live", true: "frozen"}
)

// checkEntry follows a CAS that has changed an entry in a cell, which held seen.
func checkEntry(s step, seen content, old, next entry) {
	from := stateNames[old.state()]
	if seen.isFrozen() {
		from = "frozen"
	}
	Transitions.Check(stepNames[s], from, stateNames[next.state()])
}

func checkGroup(s step, old, next tags) {
	Transitions.Check(stepNames[s], groupNames[old.sealed()], groupNames[next.sealed()])
}

func checkFreeze(old, next content) {
	Transitions.Check("freeze", cellNames[old.isFrozen()], cellNames[next.isFrozen()])
}

// Check tests the invariants of a table on which every call has returned.
func (t *Table) Check() error {
	if t.previous.Load() != nil {
		return errors.New("a previous table is still kept")
	}
	for it, cell := range t.items {
		key := t.Key(it.keyed())
		if s := t.Seek(t.Identity.Hash(key), key); s.entry != it.entry || s.cell != cell {
			return errors.New("a record is not in its key's cell, or not alone")
		}
		if it.hasLock() {
			return errors.New("a key is still locked")
		}
	}
	return nil
}

// Shards is the number of shards.
func (t *Table) Shards() (n int) {
	for range t.shards.All() {
		n++
	}
	return n
}
