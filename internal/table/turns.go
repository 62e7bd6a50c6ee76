package table

import (
	"unsafe" // A turn is a record.

	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/hashing"
)

// Turns makes the Compute calls on each key run one at a time, in order of
// arrival. It is a table of its own, made on first use, where no plain operation
// looks. A key's record is the last turn in its queue, and each turn waits for
// the one that it displaced (a CLH lock, after Craig, Landin and Hagersten).
type Turns[K comparable] struct {
	queues atom.Pointer[Table[K]]
}

type turn[K any] struct {
	baton atom.Baton
	key   K
}

// Take runs f in key's turn. However f ends, the turn is handed on.
func (ts *Turns[K]) Take(identity *hashing.Identity[K], key K, f func()) {
	mine := &turn[K]{key: key}
	mine.baton.Hold()
	t := atom.Ensure(&ts.queues, func() *Table[K] {
		t := new(Table[K])
		t.Init(*identity, unsafe.Offsetof(mine.key), 0)
		return t
	})
	h := t.Identity.Hash(key)
	var before Record
	var joined Spot
	for {
		joined = t.Seek(h, key)
		if before = joined.Record; t.Swap(h, &joined, Record(mine)) {
			break
		}
	}
	defer func() {
		// Pass first: a Hasher that panics below then leaves only a spent turn.
		mine.baton.Pass()
		for s := t.Seek(h, key); s.Record == Record(mine); s = t.Seek(h, key) {
			if t.Swap(h, &s, nil) {
				t.Tidy(h, &s)
				return
			}
		}
	}()
	if before != nil {
		(*turn[K])(before).baton.Await()
	}
	t.Tidy(h, &joined)
	f()
}
