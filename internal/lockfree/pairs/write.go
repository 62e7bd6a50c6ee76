package pairs

import (
	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
)

// Rule says which pairs a Put may displace. It is asked about the pairs that
// hold the key and the value at one instant, and must have no side effects.
type Rule func(byKey, byValue *Record) bool

// BothFree displaces nothing.
func BothFree(byKey, byValue *Record) bool { return byKey == nil && byValue == nil }

// ValueFree displaces only the key's own pair.
func ValueFree(byKey, byValue *Record) bool { return byValue == nil || byValue == byKey }

// KeyFree displaces only a pair of another key.
func KeyFree(byKey, _ *Record) bool { return byKey == nil }

// Always displaces whatever is in the way.
func Always(_, _ *Record) bool { return true }

func never(_, _ *Record) bool { return false }

// Overlap is the pairs that held a key and a value at one instant.
type Overlap struct{ ByKey, ByValue *Record }

// Put binds key to value if rule allows it, and reports whether it did. It returns
// the pairs that held them at that instant. Its only error is for a NaN.
func (v *View) Put(key, value typed.Ref, rule Rule) (o Overlap, done bool, err error) {
	if v.hasNaN(key, value) {
		return o, false, hashing.ErrNaN
	}
	atKey, atValue := v.positionOf(key), v.Inverse.positionOf(value)
	v.expectPair(atKey.hash, atValue.hash)
	if !v.allows(&atKey, &atValue, key, value, rule) {
		return Overlap{atKey.pair, atValue.pair}, false, nil
	}
	o = Overlap{atKey.pair, atValue.pair}
	freed := v.freedBy(o)
	next := v.newRecord(key, value)
	if !v.putQuickly(&atKey, &atValue, next) {
		o, done = v.putHelped(&atKey, &atValue, key, value, rule)
		return o, done, nil
	}
	v.finish(&atKey, &atValue, next, freed)
	return o, true, nil
}

// allows settles two positions, and reports whether rule allows a write at them.
func (v *View) allows(atKey, atValue *position, key, value typed.Ref, rule Rule) bool {
	for {
		v.settle(atKey, key)
		v.Inverse.settle(atValue, value)
		if rule(atKey.pair, atValue.pair) {
			return true
		}
		if v.together(atKey, atValue, key) {
			return false
		}
	}
}

// together reports whether what atKey and atValue found held at one and the same instant. atKey must
// have been read before atValue. A commit proves this for a write, but a refusal commits
// nothing, and so has to check.
func (v *View) together(atKey, atValue *position, key typed.Ref) bool {
	if atKey.pair != nil {
		return atKey.pair.current()
	}
	return atValue.pair == nil || v.Find(key) == nil && atValue.pair.current()
}

// freedBy returns the hash of the key's old value, if a write over o leaves that value
// unbound. It also prefetches the cache lines that evicting the value will change.
func (v *View) freedBy(o Overlap) (h uint64) {
	if o.ByKey != nil && o.ByKey != o.ByValue {
		h = v.Inverse.Table.Identity.Hash(v.Value(o.ByKey))
		v.expectFreed(o.ByKey, h)
	}
	return h
}

func (v *View) putHelped(atKey, atValue *position, key, value typed.Ref, rule Rule) (o Overlap, done bool) {
	defer func() {
		if !done { // refused, or a Hasher panicked
			v.sweep(key)
			v.Inverse.sweep(value)
		}
	}()
	next := v.newRecord(key, value)
	for v.allows(atKey, atValue, key, value, rule) {
		o = Overlap{atKey.pair, atValue.pair}
		freed := v.freedBy(o)
		if !v.occupy(atKey, key) || !v.Inverse.occupy(atValue, value) {
			continue
		}
		w := &write{next: next}
		w.anchors[v.side&1], w.anchors[v.Inverse.side&1] = atKey.record(), atValue.record()
		if v.ledger.drive(w) {
			v.finish(atKey, atValue, next, freed)
			return o, true
		}
	}
	return Overlap{atKey.pair, atValue.pair}, false
}

// finish cleans up after next has committed at two positions: it updates the count, settles
// the cells, and unlinks the displaced pairs. freed comes from freedBy. Only the
// writer updates the count. If that were left to a helper, the write could return while
// Len was still wrong.
func (v *View) finish(atKey, atValue *position, next *Record, freed uint64) {
	byKey, byValue := atKey.pair, atValue.pair
	switch {
	case byKey == nil && byValue == nil:
		v.ledger.count.Add(1)
	case byKey != nil && byValue != nil && byKey != byValue:
		v.ledger.count.Add(-1)
	}
	v.advance(atKey, next)
	v.Inverse.advance(atValue, next)
	if byKey == byValue {
		if byKey != nil {
			byKey.unlink(bothSides)
		}
		return
	}
	if byKey != nil {
		v.Inverse.evict(byKey, freed)
		byKey.unlink(v.side.set())
	}
	if byValue != nil {
		v.evict(byValue, v.Table.Identity.Hash(v.Key(byValue)))
		byValue.unlink(v.Inverse.side.set())
	}
}

// remove deletes key's pair if there is one and allow, which may be nil, accepts
// it. It returns the pair.
func (v *View) remove(key typed.Ref, allow func(*Record) bool) *Record {
	atKey := v.positionOf(key)
	v.Table.Expect(atKey.hash)
	for {
		v.settle(&atKey, key)
		r := atKey.pair
		if r == nil || allow != nil && !allow(r) {
			return nil
		}
		freed := v.freedBy(Overlap{ByKey: r})
		if v.deleteQuickly(r) || v.ledger.drive(&write{anchors: [2]*Record{r, r}}) {
			v.ledger.count.Add(-1)
			v.advance(&atKey, nil)
			v.Inverse.evict(r, freed)
			return r
		}
	}
}

// Delete deletes key's pair, and returns its value, or nil.
func (v *View) Delete(key typed.Ref) typed.Ref {
	if r := v.remove(key, nil); r != nil {
		return v.Value(r)
	}
	return nil
}

// RemovePair deletes key's pair if its value is value.
func (v *View) RemovePair(key, value typed.Ref) bool {
	return v.remove(key, func(r *Record) bool { return v.Inverse.Table.Identity.Equal(v.Value(r), value) }) != nil
}

// removeRecord deletes key's pair if it is still the very record r.
func (v *View) removeRecord(key typed.Ref, r *Record) bool {
	return v.remove(key, func(now *Record) bool { return now == r }) != nil
}
