package pairs

// This file takes snapshots. Invariants 9 to 13 are about it.

import (
	"slices"

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/knobs"
	"github.com/tandem/tandem/internal/lockfree/table"
)

// journal is a stack of writes. It is closed when its top entry has no write.
type journal struct {
	top  atom.Pointer[entry]
	room int
}

type entry struct {
	write *write
	below *entry
	// size counts the pairs written, from here down.
	size int
}

// push adds w, and reports whether it could. It closes the journal if w is nil, or
// if there is no room for it (invariant 13).
func (j *journal) push(w *write) bool {
	size := 0
	if w != nil {
		size = w.size()
	}
	for e := new(entry); ; {
		*e = entry{w, j.top.Load(), size}
		if e.below != nil {
			if e.below.write == nil {
				return false
			}
			e.size += e.below.size
		}
		if e.size > j.room {
			e.write = nil
		}
		if j.top.CompareAndSwap(e.below, e) {
			return e.write != nil
		}
	}
}

// spoilt reports whether a closed journal ran out of room.
func (j *journal) spoilt() bool { return j.top.Load().size > j.room }

// writes yields the entries of a closed journal.
func (j *journal) writes(yield func(*write) bool) {
	for e := j.top.Load().below; e != nil && yield(e.write); {
		e = e.below
	}
}

// report enters w in the journals (invariants 9 and 11).
func (l *ledger) report(w *write, journals []*journal) {
	if w.status() != undecided {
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
		all = edit(all)
		next := &all
		if len(all) == 0 {
			next = nil
		}
		if l.journals.CompareAndSwap(old, next) {
			return
		}
	}
}

// snapshot returns the pairs at one instant.
func (v *View) snapshot() []table.Record {
	atom.Add32(&v.ledger.freezes, 1)
	defer atom.Add32(&v.ledger.freezes, ^uint32(0))
	for room := v.Len() + knobs.Get().JournalSlack; ; {
		j := &journal{room: room}
		scanned := v.scanUnder(j)
		if j.spoilt() {
			room = 2 * j.top.Load().size
		} else if !slices.ContainsFunc(scanned, wasDeletedQuickly) { // invariant 12
			return j.correct(scanned)
		}
	}
}

func wasDeletedQuickly(r table.Record) bool { return (*Record)(r).loadOwner().state == deleted }

// correct applies a closed journal to a scan.
func (j *journal) correct(pairs []table.Record) []table.Record {
	// kept has each record that a committed write made or displaced, and is true if the
	// record belongs in the snapshot. It is a map because helpers may have entered a
	// write twice, and the scan may have seen that write's pair too.
	kept := map[*Record]bool{}
	for first := range j.writes {
		if first.status() != committed {
			continue
		}
		for w := range first.members {
			kept[w.anchors[0]], kept[w.anchors[1]] = false, false
			if _, seen := kept[w.next]; !seen && w.next != nil {
				kept[w.next] = true
			}
		}
	}
	pairs = slices.DeleteFunc(pairs, func(r table.Record) bool {
		_, journalled := kept[(*Record)(r)]
		return journalled
	})
	for r, keep := range kept {
		if keep {
			pairs = append(pairs, table.Record(r))
		}
	}
	return pairs
}

// size is the number of pairs that commit with w: one, or all of its batch.
func (w *write) size() int {
	if w.batch == nil {
		return 1
	}
	return len(w.batch.writes)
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

func (v *View) scanUnder(j *journal) []table.Record {
	l := v.ledger
	n := v.Len()
	pairs := make([]table.Record, 0, n+n/64)
	l.editJournals(func(all []*journal) []*journal { return append(all, j) })
	defer func() { // also if a Hasher panics
		j.push(nil)
		l.conclude(j)
	}()
	for found := range v.Table.Scan {
		r := (*Record)(found)
		if !r.isFree() {
			r = v.decided(r)
		}
		if r != nil {
			pairs = append(pairs, table.Record(r))
		}
	}
	return pairs
}

// decided is resolve for a Freeze: it first decides the writes that it meets
// (invariant 10).
func (v *View) decided(r *Record) *Record {
	for r != nil {
		if o := r.loadOwner(); o.fate() == inDoubt {
			v.ledger.decide(r, o)
		}
		next, moved := v.follow(r)
		if !moved {
			return next
		}
		r = next
	}
	return nil
}
