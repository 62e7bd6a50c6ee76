package sides

import (
	"github.com/tandem/tandem/internal/base/conflict"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/persistent/indexed"
)

// judge is the one place that decides about a pair. It returns the rows to evict, or nils.
func (s *shape) judge(v *indexed.Version, policy conflict.Policy, p Probe) (o conflict.Outcome, byKey, byValue indexed.Row) {
	if s.keys.IsNaN(p.Key) || s.other.keys.IsNaN(p.Value) {
		return conflict.Outcome{Verdict: conflict.NaN}, nil, nil
	}
	if s.pairs != nil {
		if row := s.findPair(v, p); row != nil && policy == conflict.Strict {
			return policy.Refuse(s.pair(row), s.pair(row)), nil, nil
		} else if row != nil {
			return conflict.Outcome{Verdict: conflict.There}, nil, nil
		}
	}
	if s.single {
		byKey, o.ByKey = s.find(v, p.Key)
	}
	if s.other.single {
		var turned Pair
		byValue, turned = s.other.find(v, p.Value)
		o.ByValue = Pair{Key: turned.Value, Value: turned.Key}
	}
	if !policy.Allows(byKey != nil, byValue != nil, byKey == byValue) {
		o = policy.Refuse(o.ByKey, o.ByValue)
	}
	return o, byKey, byValue
}

// put is the one place that writes a pair.
func (s *shape) put(tx *indexed.Tx, policy conflict.Policy, p Probe) conflict.Outcome {
	v := tx.Version(false)
	o, byKey, byValue := s.judge(v, policy, p)
	if o.Verdict != conflict.Stored {
		return o
	}
	evicted := make([]indexed.Row, 0, 2)
	if byKey != nil {
		evicted = append(evicted, byKey)
	}
	if byValue != nil && byValue != byKey {
		evicted = append(evicted, byValue)
	}
	tx.Change(s.fill(v.Schema.Blank(), p.Key, p.Value), evicted...)
	return o
}

// Put writes a pair.
func (s *Side) Put(policy conflict.Policy, p Probe) conflict.Outcome {
	tx := s.table.Begin("")
	defer s.table.End()
	return s.put(tx, policy, p)
}

// With is Put on a fork. If nothing is stored it returns s, and has made no fork.
func (s *Side) With(policy conflict.Policy, p Probe) (*Side, conflict.Outcome) {
	tx := indexed.TxOn(s.table.Version())
	o := s.put(&tx, policy, p)
	if o.Verdict != conflict.Stored {
		return s, o
	}
	return s.over(tx.Version(true)), o
}

// PutAll writes all the pairs at one instant, or none. With replace, they are then the only ones.
func (s *Side) PutAll(policy conflict.Policy, replace bool, keys, values typed.Column) (refusal *conflict.Refusal) {
	var tx indexed.Tx
	_ = s.table.Update(&tx, func() error {
		if replace {
			indexed.Clear(&tx)
		}
		scratch := tx.Version(false).Schema.Blank()
		for i := range keys.Len() {
			p := Probe{keys.At(i), values.At(i), scratch, scratch}
			if s.pairs != nil {
				s.fill(scratch, p.Key, p.Value)
			}
			if o := s.put(&tx, policy, p); o.Verdict >= conflict.Refused {
				refusal = &conflict.Refusal{Pair: Pair{Key: p.Key, Value: p.Value}, Outcome: o}
				return refusal
			}
		}
		return nil
	})
	return refusal
}

// Delete removes the pair of a key that has one at most, and returns its value or nil.
func (s *Side) Delete(key Ref) Ref {
	var p Pair
	indexed.Delete(s.table, func(v *indexed.Version) (row indexed.Row) {
		row, p = s.find(v, key)
		return row
	})
	return p.Value
}

// DeletePair removes one pair, and reports whether it was there.
func (s *Side) DeletePair(p Probe) bool {
	return indexed.Delete(s.table, func(v *indexed.Version) indexed.Row { return s.findPair(v, p) }) != nil
}

// DeleteGroup removes all of key's pairs, and returns their values: for none, the zero Column.
func (s *Side) DeleteGroup(key Ref) (values typed.Column) {
	rows := s.deleteAll(func(v *indexed.Version) indexed.Span { return v.Group(s.keys, key) })
	if len(rows) > 0 {
		values = s.other.column(rows)
	}
	return values
}

// DeleteRange removes the pairs within r's bounds, and returns how many. The bounds are on
// the values if r is a range of this table's inverse, or of a snapshot of that.
func (s *Side) DeleteRange(r Range) int {
	if r.Side == nil {
		return 0
	}
	if r.Side.shape != s.other {
		r.keys = r.keys.On(s.keys)
	}
	return len(s.deleteAll(r.keys.In))
}

func (s *Side) deleteAll(pick func(*indexed.Version) indexed.Span) []indexed.Row {
	tx := s.table.Begin("")
	defer s.table.End()
	rows := pick(tx.Version(false)).Rows()
	tx.Change(nil, rows...)
	return rows
}

// DeleteFunc removes the rows that del accepts, and returns how many.
func (s *Side) DeleteFunc(del func(row Ref) bool) int { return indexed.DeleteFunc(s.table, del) }

// Clear removes every pair.
func (s *Side) Clear() { indexed.Clear(s.table) }
