package pairs

import (
	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/fast"
)

// Rule says which pairs a Put may displace. It is asked about the pairs that
// hold the key and the value at one instant, and must have no side effects.
type Rule func(byKey, byValue *Record) bool

// Put binds key to value if rule allows it, and reports whether it did. It
// returns the pairs that held the key and the value at that instant.
func (v *View[K, V]) Put(key K, value V, rule Rule) (byKey, byValue *Record, done bool) {
	k, x := anchor{hash: v.keys.Identity.Hash(key)}, anchor{hash: v.values.Identity.Hash(value)}
	if !atom.Exploring {
		fast.PrefetchWrite([]uintptr{v.keys.Home(k.hash), v.values.Home(x.hash)})
	}
	var next *Record
	defer func() {
		if next != nil && !done { // refused on a retry, or a Hasher panicked
			v.keys.sweep(v.ledger, key)
			v.values.sweep(v.ledger, value)
		}
	}()
	for {
		v.keys.settle(&k, key)
		v.values.settle(&x, value)
		if !rule(k.pair, x.pair) {
			if !v.together(&k, &x, key) {
				continue
			}
			return k.pair, x.pair, false
		}
		var freed uint64 // the hash of the key's old value
		if k.pair != nil {
			freed = v.values.Identity.Hash(v.Value(k.pair))
			if !atom.Exploring {
				fast.PrefetchWrite([]uintptr{fast.Address(k.pair), v.values.Home(freed)})
			}
		}
		if next == nil {
			next = v.newRecord(key, value)
		}
		w, blanks := v.newWrite(k.Record == nil, x.Record == nil)
		if k.Record == nil && !v.keys.occupy(&k, key, blanks[0]) || x.Record == nil && !v.values.occupy(&x, value, blanks[1]) {
			continue
		}
		w.next = next
		w.anchors[v.keys.side&1], w.anchors[v.values.side&1] = k.record(), x.record()
		if !v.ledger.attempt(w, growth(k.pair, x.pair)) {
			continue
		}
		byKey, byValue = k.pair, x.pair
		v.keys.advance(&k, next)
		v.values.advance(&x, next)
		if byKey != nil && byKey != byValue {
			v.values.settle(&anchor{hash: freed}, v.Value(byKey))
		}
		if byValue != nil && byValue != byKey {
			v.keys.evict(byValue)
		}
		return byKey, byValue, true
	}
}

// together reports whether two anchors, the key's read first, were both true at
// one instant. A refusal commits nothing, so it has to check this itself.
func (v *View[K, V]) together(k, x *anchor, key K) bool {
	if k.pair != nil {
		return k.pair.current()
	}
	return x.pair == nil || v.Find(key) == nil && x.pair.current()
}

func growth(byKey, byValue *Record) int {
	switch {
	case byKey == nil && byValue == nil:
		return 1
	case byKey == nil || byValue == nil || byKey == byValue:
		return 0
	}
	return -1
}

// newWrite allocates a write and the placeholders that it needs together.
func (v *View[K, V]) newWrite(forKey, forValue bool) (*write, [2]*Record) {
	if v.keys.side == 0 {
		return newWrite[K, V](forKey, forValue)
	}
	return newWrite[V, K](forKey, forValue)
}

func newWrite[K, V any](first, second bool) (*write, [2]*Record) {
	switch {
	case first && second:
		all := new(struct {
			write
			blanks [2]record[K, V]
		})
		return &all.write, [2]*Record{&all.blanks[0].Record, &all.blanks[1].Record}
	case first || second:
		all := new(struct {
			write
			blank record[K, V]
		})
		return &all.write, [2]*Record{&all.blank.Record, &all.blank.Record}
	}
	return new(write), [2]*Record{}
}

// Remove deletes key's pair if there is one and allow accepts it, and returns
// it. A delete is a write like any other, so that a Freeze hears of it.
func (v *View[K, V]) Remove(key K, allow func(*Record) bool) *Record {
	k := anchor{hash: v.keys.Identity.Hash(key)}
	for {
		v.keys.settle(&k, key)
		r := k.pair
		if r == nil || allow != nil && !allow(r) {
			return nil
		}
		if v.ledger.attempt(&write{anchors: [2]*Record{r, r}}, -1) {
			v.keys.settle(&k, key)
			v.values.evict(r)
			return r
		}
	}
}

// Fill adds pairs that are distinct on both sides to a bimap that is empty and
// not yet shared, which needs no protocol.
func (v *View[K, V]) Fill(keys []K, values []V) {
	for i := range keys {
		r := v.newRecord(keys[i], values[i])
		v.keys.add(keys[i], r)
		v.values.add(values[i], r)
	}
	v.ledger.count.Add(len(keys))
}
