package table

// The Compute calls on a key take turns. The turn is part of the key's entry, so an
// uncontended call takes it by one CAS in the key's own cache line, and gives it
// up by the CAS that stores its result.
//
// Invariants:
//
//  6. A write or a rebuild carries the turn over to the entry that it makes. If the
//     key has no record, a ghost lends it a key. So a turn belongs to one key, even
//     in a shared cell, and nobody but a Compute on that key waits for it.
//  7. A call that finds the turn taken boxes the entry in a queue. The queue counts
//     its members, the holder and the waiters, and each takes itself off the count.
//     The turn moves on by a baton, which only its holder passes, and to no waiter
//     in particular. So a waiter can leave at any time.
//  8. Leaving a turn means finding its cell, which can run a Hasher, which can panic.
//     So with a Hasher a turn has a queue from the start, and its holder passes the
//     baton first: a panic then holds nobody up. The call that panicked cannot take
//     itself off the count, so it adds itself to a count of lost members instead.
//  9. A turn is valid only if, after it was taken, its table was still the
//     container's, and nobody had that key's turn in the tables before it. So
//     callbacks do not overlap across a Clear or a Replace.
//
// Rejected: a second table for the turns. It dirties twice the cache lines.

import (
	"context"
	"unsafe" // A queue is held by a marked pointer.

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/hashing"
)

// queue is an entry whose turn has a baton (invariant 7). It never changes.
type queue struct {
	entry   entry
	line    *line
	members int
}

// line is the part of a queue that all its copies share. A queue never changes, so each
// call that joins or leaves makes a new one, with the same line.
type line struct {
	baton atom.Baton
	lost  uint32
}

func newLine() *line { return &line{baton: atom.NewBaton()} }

// present counts the members whose calls have not ended (invariant 8).
func (q *queue) present() int { return q.members - int(atom.Load32(&q.line.lost)) }

func (q queue) box() entry {
	boxed := &struct {
		_ atom.Align64
		queue
	}{queue: q}
	return entry{mark(unsafe.Pointer(boxed), boxedMark)}
}

// Container is what a Compute call runs on.
type Container interface {
	// Current is the table that holds the container's keys now.
	Current() *Table
}

// Turn is one call's claim on a key. The zero value is ready, and the caller must
// defer End before it calls Take.
type Turn struct {
	container Container
	table     *Table // nil unless the call is counted in an entry
	hash      uint64
	spot      Spot
	line      *line // nil until the call knows of a queue
	holding   bool
}

// Take waits for a key's turn, and returns the record that the key then has. h is the
// key's hash in t, a table of c. If the key is absent, Take calls blank for a record to
// serve as its ghost, of which only the key is read. If ctx ends first, Take returns its
// error.
func (u *Turn) Take(ctx context.Context, c Container, t *Table, h uint64, key Key, blank func() Record) (Record, error) {
	u.container = c
	for {
		if atom.Load32(&t.hasHadTurns) == 0 {
			atom.Store32(&t.hasHadTurns, 1)
		}
		// stale says that the record which join saw must be read again. That is so if
		// this call waits, or if there is an earlier table: a call that holds the key's
		// turn there may yet store its result here.
		stale := t.past.Load() != nil
		if u.join(t, h, key, blank); !u.holding {
			if stale = true; !u.await(ctx) {
				return nil, ctx.Err()
			}
		}
		if c.Current() == t { // invariant 9
			for past := t.past.Load(); past != nil; past = past.past.Load() {
				if !past.outwait(ctx, c, key) {
					return nil, ctx.Err()
				}
			}
			if stale {
				return u.Look(key), nil
			}
			return u.spot.Record(), nil
		}
		u.End(key)
		t = c.Current()
		h = t.Identity.Hash(key)
	}
}

// join takes the turn if it is free, and otherwise enters its queue. With a nil
// blank it leaves a free turn alone.
func (u *Turn) join(t *Table, h uint64, key Key, blank func() Record) {
	for lingered := false; ; {
		s := t.Seek(h, key)
		e, free := s.entry, !s.entry.hasTurn()
		var line *line
		switch q := e.queue(); {
		case free && blank == nil:
			return
		case free:
			if e.p == nil {
				e = entry{mark(blank(), ghostMark)}
			} else {
				e = entry{mark(e.p, heldMark)}
			}
			if t.Identity.Class == hashing.UserHashed { // invariant 8
				line = newLine()
				e = queue{e, line, 1}.box()
			}
		case q != nil:
			line = q.line
			e = queue{q.entry, line, q.members + 1}.box()
		case !lingered: // most callbacks end sooner than a goroutine can park
			lingered = true
			atom.Linger(s.cell, s.seen.p)
			continue
		default:
			line = newLine()
			e = queue{e, line, 2}.box()
		}
		if t.swap(h, &s, e) {
			u.table, u.hash, u.spot, u.line, u.holding = t, h, s, line, free
			return
		}
	}
}

func (u *Turn) await(ctx context.Context) bool {
	u.holding = u.line.baton.Await(ctx.Done())
	return u.holding
}

// outwait waits until nobody has a key's turn in t, which c no longer uses. It
// reports false if ctx ends first.
func (t *Table) outwait(ctx context.Context, c Container, key Key) bool {
	u := Turn{container: c}
	defer u.End(key)
	u.join(t, t.Identity.Hash(key), key, nil)
	return u.table == nil || u.await(ctx)
}

// Look returns the key's record now.
func (u *Turn) Look(key Key) Record {
	if t := u.container.Current(); t != u.table {
		return t.Find(key)
	}
	u.seek(key)
	return u.spot.Record()
}

func (u *Turn) seek(key Key) {
	s := u.table.Seek(u.hash, key)
	// If this call took the tag that crowded the shard, remember that, so that Tidy
	// rebuilds the shard when the turn ends.
	s.crowded = u.spot.crowded && u.spot.cell == s.cell
	u.spot = s
}

// EndWith tries to end the turn and to make r, which may be nil, the key's record,
// all by one CAS. That works if the record is still old, t is the turn's table, and
// nobody else has used the cell. If it works, the caller must call Tidy.
func (u *Turn) EndWith(t *Table, old, r Record) bool {
	return t == u.table && u.spot.entry.queue() == nil && u.spot.Record() == old && u.leave(entry{marked{r}})
}

// End gives up the turn, or the wait for it, if the call still has either.
func (u *Turn) End(key Key) {
	if u.table != nil {
		u.end(key)
	}
}

func (u *Turn) end(key Key) {
	defer func() {
		if t := u.table; t != nil && u.line != nil { // a Hasher has panicked
			u.table = nil
			atom.Add32(&u.line.lost, 1)
			u.pruneAfter(t)
		}
	}()
	for u.table != nil {
		if u.holding && u.line != nil { // invariant 8
			u.holding = false
			u.line.baton.Pass()
		}
		u.seek(key)
		next := entry{marked{u.spot.Record()}}
		if q := u.spot.entry.queue(); q != nil {
			if u.line == nil { // others have come since the turn was taken
				u.line = q.line
				continue
			}
			if q.present() > 1 {
				next = queue{q.entry, q.line, q.members - 1}.box()
			}
		}
		if t := u.table; u.leave(next) {
			u.Tidy(t)
		}
	}
}

func (u *Turn) leave(next entry) bool {
	t := u.table
	if !t.swap(u.hash, &u.spot, next) {
		return false
	}
	if u.table = nil; !next.hasTurn() {
		u.pruneAfter(t)
	}
	return true
}

// pruneAfter is called when a turn in t has ended. If t has been replaced, that turn may
// have been the last reason to keep it, so the current table prunes its lineage.
func (u *Turn) pruneAfter(t *Table) {
	if atom.Load32(&t.outgoing) != 0 {
		u.container.Current().Prune()
	}
}

// Tidy is [Table.Tidy] after a turn in t has ended.
func (u *Turn) Tidy(t *Table) { t.Tidy(u.hash, &u.spot) }
