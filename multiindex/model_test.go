package multiindex_test

import (
	"cmp"
	"errors"
	"iter"
	"slices"
	"testing"

	"pgregory.net/rapid"

	mi "github.com/tandem/tandem/multiindex"
)

// ranger is an ordered index or a range of one.
type ranger interface {
	All(mi.View[row]) iter.Seq[row]
	Backward(mi.View[row]) iter.Seq[row]
	First(mi.View[row]) (row, bool)
	Last(mi.View[row]) (row, bool)
	Count(mi.View[row]) int
	RefAt(int) mi.Ref[row]
}

func checkRange(t failer, name string, r ranger, v mi.View[row], want []row) {
	sameRows(t, name+".All", r.All(v), want)
	sameRows(t, name+".Backward", r.Backward(v), reversed(want))
	same(t, name+".First", got(r.First(v)), nth(want, 0))
	same(t, name+".Last", got(r.Last(v)), nth(want, len(want)-1))
	same(t, name+".Count", r.Count(v), len(want))
	same(t, name+".RefAt", got(r.RefAt(2).Get(v)), nth(want, 2))
}

// writer is a table or a transaction.
type writer interface {
	mi.Writer[row]
	Insert(row) error
	Overwrite(row) ([]row, error)
	DeleteFunc(func(row) bool) int
	Clear()
	Len() int
	All() iter.Seq[row]
	Snapshot() *mi.Snapshot[row]
}

func drawInt(t *rapid.T, lo, hi int) int { return rapid.IntRange(lo, hi).Draw(t, "n") }

func drawRow(t *rapid.T) row {
	text := func(from string, most int) string {
		return rapid.StringOfN(rapid.RuneFrom([]rune(from)), 0, most, -1).Draw(t, "text")
	}
	return row{drawInt(t, 0, ids-1), text(letters+"ABC", 2), max(0, drawInt(t, -ids, ids-1)),
		drawInt(t, 0, ages-1), text(tags, 3), drawInt(t, 0, 1)}
}

// drawRange returns a range of ages, with bounds of any kind, and its rows.
func (s *schema) drawRange(t *rapid.T, o oracle) (mi.Range[row, int], []row) {
	all := o.byAge()
	r, want := s.age.Range(), all
	for range drawInt(t, 1, 3) {
		age, id := drawInt(t, -1, ages), drawInt(t, 0, ids-1)
		at := slices.IndexFunc(all, func(r row) bool { return r.ID == id })
		kind := drawInt(t, 0, 7)
		side := func(r row) int { return cmp.Compare(r.Age, age) }
		if kind < 4 {
			r = []func(int) mi.Range[row, int]{r.AtLeast, r.Above, r.AtMost, r.Below}[kind](age)
		} else {
			r = []func(mi.Ref[row]) mi.Range[row, int]{r.From, r.After, r.Through, r.Before}[kind-4](s.id.Ref(id))
			side = func(r row) int { return cmp.Compare(slices.Index(all, r), at) }
		}
		want = filter(want, func(r row) bool {
			c := side(r)
			return (kind < 4 || at >= 0) && []bool{c >= 0, c > 0, c <= 0, c < 0}[kind%4]
		})
	}
	return r, want
}

func sameSet(t failer, what string, got, want []row) {
	t.Helper()
	byID := func(r row) int { return r.ID }
	sameRows(t, what, slices.Values(sortedBy(got, byID)), sortedBy(want, byID))
}

func wantRefusal(t failer, err error, refused row, inTheWay []row) {
	t.Helper()
	var dup *mi.DuplicateError[row]
	if len(inTheWay) == 0 {
		must(t, err)
	} else if !errors.As(err, &dup) || !errors.Is(err, mi.ErrDuplicate) {
		t.Fatalf("storing %v over %v gave %v", refused, inTheWay, err)
	} else {
		same(t, "Refused", dup.Refused, refused)
		sameSet(t, "Existing", dup.Existing, inTheWay)
	}
}

func wantError(t failer, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("error = %v, want %v", err, want)
	}
}

// A step makes one write and checks its results.
type step func(w writer)

// drawStep picks a write, and applies it to o.
func (s *schema) drawStep(t *rapid.T, o *oracle) step {
	n := len(o.rows)
	switch kind := drawInt(t, 0, 15); {
	case kind < 4:
		r := drawRow(t)
		blockers := o.inTheWay(r)
		if len(blockers) == 0 {
			o.insert(n, r)
		}
		return func(w writer) { wantRefusal(t, w.Insert(r), r, blockers) }
	case kind < 6:
		r := drawRow(t)
		blockers := o.inTheWay(r)
		o.remove(blockers...)
		o.insert(len(o.rows), r)
		return func(w writer) {
			evicted, err := w.Overwrite(r)
			must(t, err)
			sameSet(t, "evicted", evicted, blockers)
		}
	case kind < 9:
		r, pos := drawRow(t), drawInt(t, -1, n+1)
		if pos < 0 || pos > n {
			return func(w writer) { wantError(t, s.order.InsertAt(w, pos, r), mi.ErrPosition) }
		}
		blockers := o.inTheWay(r)
		if len(blockers) == 0 {
			o.insert(pos, r)
		}
		return func(w writer) { wantRefusal(t, s.order.InsertAt(w, pos, r), r, blockers) }
	case kind < 12:
		return s.drawModify(t, o)
	case kind < 14:
		old, pos := o.byID(drawInt(t, 0, ids-1)), drawInt(t, -1, n)
		var want error
		if !old.ok {
			old.value.ID, want = -1, mi.ErrNotFound
		} else if pos < 0 || pos == n {
			want = mi.ErrPosition
		} else {
			o.sequence = slices.Insert(filter(o.sequence, func(r row) bool { return r != old.value }), pos, old.value)
		}
		return func(w writer) { wantError(t, s.order.Move(w, s.id.Ref(old.value.ID), pos), want) }
	}
	return s.drawDelete(t, o)
}

func (s *schema) drawModify(t *rapid.T, o *oracle) step {
	id, r := drawInt(t, 0, ids-1), drawRow(t)
	old := o.byID(id)
	if !old.ok {
		return func(w writer) { wantError(t, s.id.Modify(w, id, nil), mi.ErrNotFound) }
	}
	// Each key stays as it was half of the time.
	keep := drawInt(t, 0, 31)
	for bit, restore := range []func(){
		func() { r.ID = id }, func() { r.Names = old.value.Names }, func() { r.Code = old.value.Code },
		func() { r.Age = old.value.Age }, func() { r.Tags = old.value.Tags },
	} {
		if keep>>bit&1 == 1 {
			restore()
		}
	}
	blockers := filter(o.inTheWay(r), func(r row) bool { return r != old.value })
	if len(blockers) == 0 {
		o.rows[slices.Index(o.rows, old.value)], o.sequence[slices.Index(o.sequence, old.value)] = r, r
	}
	return func(w writer) {
		wantRefusal(t, s.id.Modify(w, id, func(seen row) row {
			s.onCall()
			same(t, "row to modify", seen, old.value)
			return r
		}), r, blockers)
	}
}

func (s *schema) drawDelete(t *rapid.T, o *oracle) step {
	one := func(want maybe[row], del func(w writer) (row, bool)) step {
		if want.ok {
			o.remove(want.value)
		}
		return func(w writer) { same(t, "deleted", got(del(w)), want) }
	}
	many := func(want []row, del func(w writer) []row) step {
		o.remove(want...)
		return func(w writer) { sameRows(t, "deleted", slices.Values(del(w)), want) }
	}
	k := drawInt(t, 1, ids-1)
	switch drawInt(t, 0, 8) {
	case 0:
		return one(o.byID(k), func(w writer) (row, bool) { return s.id.Delete(w, k) })
	case 1:
		return one(o.find(func(r row) bool { return r.hasName(letters[k]) }),
			func(w writer) (row, bool) { return s.name.Delete(w, []byte{letters[k]}) })
	case 2:
		return one(o.find(func(r row) bool { return r.Code == k }), func(w writer) (row, bool) { return s.code.Delete(w, k) })
	case 3:
		return one(nth(o.sequence, k-1), func(w writer) (row, bool) { return s.order.DeleteAt(w, k-1) })
	case 4:
		tag := tags[k%len(tags)]
		return many(o.tagged(tag), func(w writer) []row { return s.tag.DeleteAll(w, []byte{tag}) })
	case 5:
		r, want := s.drawRange(t, *o)
		return many(want, func(w writer) []row { return r.DeleteAll(w) })
	case 6: // a row under both tags is deleted once
		want := append(o.tagged('y'), filter(o.tagged('z'), func(r row) bool { return !slices.Contains(o.tagged('y'), r) })...)
		return many(want, func(w writer) []row { return s.sortedTag.Above([]byte("x")).DeleteAll(w) })
	case 7:
		want := filter(o.rows, func(r row) bool { return r.ID%k == 1 })
		o.remove(want...)
		return func(w writer) {
			same(t, "DeleteFunc", w.DeleteFunc(func(r row) bool { s.onCall(); return r.ID%k == 1 }), len(want))
		}
	}
	*o = oracle{}
	return func(w writer) { w.Clear() }
}

// machine drives a table and its oracle through random steps.
type machine struct {
	*schema
	table  *mi.Table[row]
	oracle oracle
	past   []past
	run    func(t *rapid.T, w writer, st step)
}

type past struct {
	snapshot *mi.Snapshot[row]
	oracle   oracle
}

func (m *machine) write(t *rapid.T) { m.run(t, m.table, m.drawStep(t, &m.oracle)) }

func (m *machine) update(t *rapid.T) {
	staged, outcome := m.oracle.clone(), rapid.SampledFrom([]error{nil, errors.New("abandoned")}).Draw(t, "outcome")
	wantError(t, m.table.Update(func(tx *mi.Tx[row]) error {
		for range drawInt(t, 0, 5) {
			m.run(t, tx, m.drawStep(t, &staged))
			same(t, "Tx.Len", tx.Len(), len(staged.rows))
			sameRows(t, "Tx.All", tx.All(), staged.sequence)
		}
		m.check(t, tx, staged)
		sameRows(t, "table during Update", m.table.All(), m.oracle.sequence)
		m.past = append(m.past, past{tx.Snapshot(), staged.clone()})
		return outcome
	}), outcome)
	if outcome == nil {
		m.oracle = staged
	}
}

// lookBack checks an old snapshot, compares it with the table, and may fork it.
func (m *machine) lookBack(t *rapid.T) {
	m.past = append(m.past, past{m.table.Snapshot(), m.oracle.clone()})
	p := m.past[drawInt(t, 0, len(m.past)-1)]
	m.check(t, p.snapshot, p.oracle)
	same(t, "Equal", mi.Equal(p.snapshot, m.table), slices.Equal(p.oracle.sequence, m.oracle.sequence))
	equal := func(a, b row) bool { return a == b }
	same(t, "id.Diff", m.id.Diff(p.snapshot, m.table, equal), wantDiff(p.oracle, m.oracle, func(r row) int { return r.ID + 1 }))
	same(t, "code.Diff", m.code.Diff(p.snapshot, m.table, equal), wantDiff(p.oracle, m.oracle, func(r row) int { return r.Code }))
	if drawInt(t, 0, 3) == 3 {
		m.table, m.oracle = p.snapshot.Fork(), p.oracle.clone()
	}
}

// wantDiff leaves out the rows whose key is 0.
func wantDiff(before, after oracle, key func(row) int) (d mi.Diff[row]) {
	match := func(o oracle, r row) maybe[row] { return o.find(func(other row) bool { return key(other) == key(r) }) }
	for _, r := range before.rows {
		if key(r) != 0 && !match(after, r).ok {
			d.Removed = append(d.Removed, r)
		}
	}
	for _, r := range after.rows {
		if old := match(before, r); key(r) != 0 && !old.ok {
			d.Added = append(d.Added, r)
		} else if key(r) != 0 && old.value != r {
			d.Changed = append(d.Changed, mi.Change[row]{Old: old.value, New: r})
		}
	}
	return d
}

func (m *machine) query(t *rapid.T) {
	r, want := m.drawRange(t, m.oracle)
	checkRange(t, "range", r, m.table, want)

	id := drawInt(t, 0, ids-1)
	var from, backwardFrom []row
	if at := slices.IndexFunc(m.oracle.sequence, func(r row) bool { return r.ID == id }); at >= 0 {
		from, backwardFrom = m.oracle.sequence[at:], reversed(m.oracle.sequence[:at+1])
	}
	sameRows(t, "order.From", m.order.From(m.table, m.id.Ref(id)), from)
	sameRows(t, "order.BackwardFrom", m.order.BackwardFrom(m.table, m.id.Ref(id)), backwardFrom)
}

func (m *machine) drive(t *rapid.T) {
	m.table = m.schema.table()
	t.Repeat(map[string]func(*rapid.T){
		"write": m.write, "write again": m.write, "update": m.update, "look back": m.lookBack, "query": m.query,
		"": func(t *rapid.T) {
			m.check(t, m.table, m.oracle)
			same(t, "Len", m.table.Len(), len(m.oracle.rows))
		},
	})
}

func TestAgreesWithALinearScan(t *testing.T) {
	for name, mask := range map[string]byte{"good hash": 0xff, "one-bit hash": 1, "constant hash": 0} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			m := machine{schema: newSchema(foldHasher(mask), cmp.Compare[int])}
			m.run = func(_ *rapid.T, w writer, st step) { st(w) }
			m.drive(t)
		}))
	}
}

// Each write is tried with a panic at its first call of user code, then at its
// second, and so on until it gets through.
func TestAPanicInUserCodeChangesNothing(t *testing.T) {
	type injected struct{}
	panics := 0
	rapid.Check(t, func(t *rapid.T) {
		m := machine{schema: newSchema(foldHasher(1), cmp.Compare[int])}
		m.run = func(t *rapid.T, w writer, st step) {
			before := w.Snapshot()
			for n := 1; ; n++ {
				calls := 0
				m.onCall = func() {
					if calls++; calls == n {
						panic(injected{})
					}
				}
				value := panicOf(func() { st(w) })
				m.onCall = func() {}
				if value == nil {
					return
				} else if value != (injected{}) {
					panic(value)
				}
				panics++
				// What the step left in any index shows in the next try's results, or
				// in the full check that follows.
				same(t, "untouched by a panic", m.id.Diff(before, w, nil).Empty(), true)
			}
		}
		m.drive(t)
	})
	if panics == 0 {
		t.Fatal("no panic was injected")
	}
}
