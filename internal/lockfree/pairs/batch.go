package pairs

import (
	"cmp"
	"slices"
	"unsafe" // Records are owned in the order of their addresses.

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/frozen/flat"
)

// batch is many writes with one status. Every anchor is a placeholder, so it
// disturbs only the writers of its own keys and values.
type batch struct {
	status uint32
	writes []write
	// claims is every anchor and its write, in the order of owning.
	claims []claim
}

type claim struct {
	anchor *Record
	write  *write
}

// order sorts the claims for step 2.
func (b *batch) order() {
	slices.SortFunc(b.claims, func(x, y claim) int {
		return cmp.Compare(atom.Rank(unsafe.Pointer(x.anchor)), atom.Rank(unsafe.Pointer(y.anchor)))
	})
	for i := 1; i < len(b.claims); i++ {
		if b.claims[i].anchor == b.claims[i-1].anchor {
			// The batch would wait for itself.
			panic("bimap: a Hasher gave two answers about the same values")
		}
	}
}

// driveBatch is drive for the batch that w belongs to.
func (l *ledger) driveBatch(w *write) bool {
	b := w.batch
	if !slices.ContainsFunc(b.claims, func(c claim) bool { return !l.own(c.anchor, c.write) }) {
		l.commit(w)
	}
	if w.state() == committed {
		return true
	}
	for _, c := range b.claims {
		c.anchor.release(c.write)
	}
	return false
}

// InsertAll binds each key to its value, all at one instant. If a key or value is
// taken or repeated, it changes nothing.
func (v *View) InsertAll(keys, values typed.Column) *Refusal {
	c := v.columnsOf(keys, values)
	if at, repeat := v.firstRepeat(c); repeat != nil {
		return v.firstConflict(c, at, repeat)
	}
	// Looking first keeps the usual refusal from placing anything.
	if _, refusal := v.firstTaken(c, c.Len()); refusal != nil || c.Len() == 0 {
		return refusal
	}
	done := false
	defer func() {
		// Settles the cells after a commit, and removes the placeholders after a
		// refusal or a Hasher's panic.
		for i := range c.Len() {
			v.tidyAfterBatch(keys.At(i), done)
			v.Inverse.tidyAfterBatch(values.At(i), done)
		}
	}()
	for !done {
		b := &batch{writes: make([]write, c.Len()), claims: make([]claim, 0, 2*c.Len())}
		for i := range b.writes {
			w := &b.writes[i]
			w.batch, w.next = b, v.recordAt(c, i)
			if o, ok := v.anchorVacant(w, keys.At(i), values.At(i)); !ok {
				return &Refusal{Refused: w.next, Overlap: o}
			}
			b.claims = append(b.claims, claim{w.anchors[0], w}, claim{w.anchors[1], w})
		}
		b.order()
		done = v.ledger.drive(&b.writes[0])
	}
	v.ledger.count.Add(c.Len())
	return nil
}

func (v *View) tidyAfterBatch(key typed.Ref, done bool) {
	if done {
		a := v.anchorFor(key)
		v.settle(&a, key)
	} else {
		v.sweep(key)
	}
}

// firstConflict returns the refusal for a batch whose pair number at has a NaN, or
// repeats an earlier key or value. The first fault in the batch is the one to report, so
// an earlier pair's conflict with v takes precedence. A conflict of that same pair with v
// is added to repeat.
func (v *View) firstConflict(c *flat.Columns, at int, repeat *Refusal) *Refusal {
	if repeat.Err != nil {
		return repeat
	}
	switch first, taken := v.firstTaken(c, at+1); {
	case first == at:
		repeat.Overlap = Overlap{cmp.Or(repeat.ByKey, taken.ByKey), cmp.Or(repeat.ByValue, taken.ByValue)}
	case taken != nil:
		return taken
	}
	return repeat
}

// firstTaken refuses the first of n pairs whose key or value is bound.
func (v *View) firstTaken(c *flat.Columns, n int) (at int, refusal *Refusal) {
	for i := range n {
		if o, _, _ := v.Put(c.Sides[0].At(i), c.Sides[1].At(i), never); o != (Overlap{}) {
			return i, &Refusal{Refused: v.recordAt(c, i), Overlap: o}
		}
	}
	return -1, nil
}

// anchorVacant anchors w on placeholders, or returns the pairs in the way.
func (v *View) anchorVacant(w *write, key, value typed.Ref) (o Overlap, ok bool) {
	k, x := v.anchorFor(key), v.Inverse.anchorFor(value)
	for v.judge(&k, &x, key, value, BothFree) {
		if v.occupy(&k, key) && v.Inverse.occupy(&x, value) {
			w.anchors[v.side&1], w.anchors[v.Inverse.side&1] = k.record(), x.record()
			return o, true
		}
	}
	return Overlap{k.pair, x.pair}, false
}
