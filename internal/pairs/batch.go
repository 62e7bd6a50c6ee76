package pairs

import (
	"cmp"
	"slices"
	"unsafe" // Records are owned in the order of their addresses.

	"github.com/tandem/tandem/internal/atom"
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

// order sorts the claims for step 2. Inlined, its sort would be compiled again in
// every user's package.
//
//go:noinline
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

// InsertAll binds each key to its value, all at one instant, and returns -1. If
// a key or value is taken it changes nothing, and returns the first such
// position and the pairs in the way. Keys must be distinct, and so must values.
func (v *View[K, V]) InsertAll(keys []K, values []V) (refused int, byKey, byValue *Record) {
	// Looking first keeps the usual refusal from placing anything.
	if refused, byKey, byValue = v.FirstTaken(keys, values); refused >= 0 || len(keys) == 0 {
		return refused, byKey, byValue
	}
	done := false
	defer func() {
		// Settles the cells after a commit, and removes the placeholders after a
		// refusal or a Hasher's panic.
		for i := range keys {
			if done {
				v.keys.settle(&anchor{hash: v.keys.Identity.Hash(keys[i])}, keys[i])
				v.values.settle(&anchor{hash: v.values.Identity.Hash(values[i])}, values[i])
			} else {
				v.keys.sweep(v.ledger, keys[i])
				v.values.sweep(v.ledger, values[i])
			}
		}
	}()
	for !done {
		b := &batch{writes: make([]write, len(keys)), claims: make([]claim, 0, 2*len(keys))}
		for i := range keys {
			if byKey, byValue = v.anchorVacant(&b.writes[i], keys[i], values[i]); byKey != nil || byValue != nil {
				return i, byKey, byValue
			}
			w := &b.writes[i]
			w.batch, w.next = b, v.newRecord(keys[i], values[i])
			b.claims = append(b.claims, claim{w.anchors[0], w}, claim{w.anchors[1], w})
		}
		b.order()
		done = v.ledger.attempt(&b.writes[0], len(keys))
	}
	return -1, nil, nil
}

// FirstTaken returns the first position whose key or value is bound, and the
// pairs that held them at one instant; or -1.
func (v *View[K, V]) FirstTaken(keys []K, values []V) (at int, byKey, byValue *Record) {
	for i := range keys {
		byKey, byValue, _ = v.Put(keys[i], values[i], func(_, _ *Record) bool { return false })
		if byKey != nil || byValue != nil {
			return i, byKey, byValue
		}
	}
	return -1, nil, nil
}

// anchorVacant anchors w on placeholders, or returns the pairs in the way.
func (v *View[K, V]) anchorVacant(w *write, key K, value V) (byKey, byValue *Record) {
	k, x := anchor{hash: v.keys.Identity.Hash(key)}, anchor{hash: v.values.Identity.Hash(value)}
	for {
		v.keys.settle(&k, key)
		v.values.settle(&x, value)
		if k.pair != nil || x.pair != nil {
			if v.together(&k, &x, key) {
				return k.pair, x.pair
			}
			continue
		}
		if (k.Record != nil || v.keys.occupy(&k, key, v.newRecord(key, value))) &&
			(x.Record != nil || v.values.occupy(&x, value, v.newRecord(key, value))) {
			w.anchors[v.keys.side&1], w.anchors[v.values.side&1] = k.record(), x.record()
			return nil, nil
		}
	}
}
