// Package storetest is the conformance suite for a back end of package store. Both of ours
// pass it.
//
// A test of an optional interface is skipped if the back end lacks that. The suite does not
// kill processes or cut connections: those faults differ for each kind of database.
package storetest

import (
	"testing"

	"github.com/tandem/tandem/store"
	"github.com/tandem/tandem/store/internal/storetest"
)

// Target is a database to test. It must start empty.
type Target struct {
	// Connect returns a way into the database, which lasts as long as t. Each
	// call reaches the same data, as another client if the back end allows it.
	Connect func(t *testing.T) store.Backend
	// Partitions is how many a dictionary is given; 0 means 1.
	Partitions int
}

// Run runs the suite.
func Run(t *testing.T, target Target) {
	storetest.Run(t, storetest.Target{Connect: target.Connect, Partitions: max(target.Partitions, 1)})
}

// RunClosed closes db, and checks what its calls return from then on.
func RunClosed(t *testing.T, db store.Backend) { storetest.RunClosed(t, db) }
