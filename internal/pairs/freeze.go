package pairs

// A Freeze registers a journal, scans one side while writers carry on, and then
// closes the journal. The snapshot is the scan, plus the pairs that the
// journal's committed writes made, less those that they displaced.
//
// Invariants:
//
//  6. Between steps 2 and 3, a driver reads the registered journals, and enters
//     the write in each if it is still pending. So a journal holds no write that
//     committed before it was registered.
//  7. A write that is in no journal, yet commits after the registration, owned
//     all its anchors before it. The scan decides each pending write that it
//     meets, and so sees all of that write or none.
//  8. Nothing commits past a closed journal until the journal's own writes are
//     decided. The last of those decisions is the snapshot's instant.
//
// A stopped Freeze holds nobody up, but its journal grows until it resumes.

import (
	"slices"

	"github.com/tandem/tandem/internal/atom"
)

// journal is a stack of writes. It is closed when its top entry has no write.
type journal struct {
	top atom.Pointer[entry]
}

type entry struct {
	write *write
	below *entry
}

// push adds w, or closes the journal if w is nil. It fails on a closed journal.
func (j *journal) push(w *write) bool {
	e := &entry{write: w}
	for {
		if e.below = j.top.Load(); e.below != nil && e.below.write == nil {
			return false
		}
		if j.top.CompareAndSwap(e.below, e) {
			return true
		}
	}
}

// writes yields the entries of a closed journal.
func (j *journal) writes(yield func(*write) bool) {
	for e := j.top.Load().below; e != nil && yield(e.write); {
		e = e.below
	}
}

// report enters w in the journals (invariants 6 and 8).
func (l *ledger) report(w *write, journals []*journal) {
	if w.state() != pending {
		return
	}
	for _, j := range journals {
		if !j.push(w) {
			l.conclude(j)
		}
	}
}

// conclude decides a closed journal's writes, and then unregisters it.
func (l *ledger) conclude(j *journal) {
	for w := range j.writes {
		w.fail()
	}
	l.editJournals(func(all []*journal) []*journal {
		return slices.DeleteFunc(all, func(other *journal) bool { return other == j })
	})
}

func (l *ledger) editJournals(edit func([]*journal) []*journal) {
	for {
		var all []*journal
		old := l.journals.Load()
		if old != nil {
			all = slices.Clone(*old)
		}
		next := &all
		if all = edit(all); len(all) == 0 {
			next = nil
		}
		if l.journals.CompareAndSwap(old, next) {
			return
		}
	}
}

// Snapshot returns the pairs at one instant.
func (v *View[K, V]) Snapshot() []*Record {
	j := new(journal)
	pairs := v.scanUnder(j)

	// A write may have been entered twice, and the scan may have seen its pair.
	kept := map[*Record]bool{}
	for first := range j.writes {
		if first.state() != committed {
			continue
		}
		for w := range first.members {
			kept[w.anchors[0]], kept[w.anchors[1]] = false, false
			if _, seen := kept[w.next]; !seen && w.next != nil {
				kept[w.next] = true
			}
		}
	}
	pairs = slices.DeleteFunc(pairs, func(r *Record) bool {
		_, journalled := kept[r]
		return journalled
	})
	for r, keep := range kept {
		if keep {
			pairs = append(pairs, r)
		}
	}
	return pairs
}

// members yields w, or every write of its batch.
func (w *write) members(yield func(*write) bool) {
	if w.batch == nil {
		yield(w)
		return
	}
	for i := range w.batch.writes {
		if !yield(&w.batch.writes[i]) {
			return
		}
	}
}

func (v *View[K, V]) scanUnder(j *journal) []*Record {
	l := v.ledger
	n := v.Len()
	pairs := make([]*Record, 0, n+n/64)
	l.editJournals(func(all []*journal) []*journal { return append(all, j) })
	defer func() { // also if a Hasher panics
		j.push(nil)
		l.conclude(j)
	}()
	for found := range v.keys.Scan {
		r := (*Record)(found)
		if o := r.loadOwner(); o.p != nil {
			r = l.decided(r, v.keys.side)
		}
		if r != nil {
			pairs = append(pairs, r)
		}
	}
	return pairs
}

// decided is resolve for a Freeze: it first decides the writes that it meets
// (invariant 7).
func (l *ledger) decided(r *Record, s side) *Record {
	for r != nil {
		o := r.loadOwner()
		if o.state() == pending {
			l.drive(o.write())
		}
		if o.state() != committed {
			if o.isPlaceholder() {
				return nil
			}
			return r
		}
		r = o.write().successor(r, s)
	}
	return nil
}
