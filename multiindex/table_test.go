package multiindex_test

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/maphash"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"weak"

	mi "github.com/tandem/tandem/multiindex"
)

func newUsers(t failer) *mi.Table[User] {
	table := mi.New(byID, byEmail, byAge)
	for _, u := range []User{{1, "a", 30}, {2, "b", 20}, {3, "c", 30}} {
		must(t, table.Insert(u))
	}
	return table
}

func TestThreeUniqueKeysEvictThreeRows(t *testing.T) {
	table := mi.New(byID, byEmail, mi.OrderedUnique("age", func(u User) int { return u.Age }))
	rows := []User{{1, "a", 10}, {2, "b", 20}, {3, "c", 30}}
	for _, u := range rows {
		must(t, table.Insert(u))
	}
	var dup *mi.DuplicateError[User]
	if err := table.Insert(User{1, "b", 30}); !errors.As(err, &dup) {
		t.Fatalf("Insert = %v", err)
	}
	same(t, "Existing", dup.Existing, rows)
	same(t, "Indexes", dup.Indexes, []string{"id", "email", "age"})
	same(t, "Error", dup.Error(), `multiindex: duplicate key 1 in index "id", and "b" in index "email", and 30 in index "age"`)
	evicted, err := table.Overwrite(User{1, "b", 30})
	must(t, err)
	same(t, "evicted", evicted, rows)
	same(t, "table", table.String(), "[{1 b 30}]")
}

func TestNaNIsRefusedByEveryKindOfIndex(t *testing.T) {
	self, nan := func(f float64) float64 { return f }, math.NaN()
	unique, hashed, sorted := mi.Unique("x", self), mi.Hashed("x", self), mi.OrderedUnique("x", self)
	composite := mi.Composite("x", self, self)
	for i, x := range []mi.Index[float64]{
		unique, hashed, sorted, composite, mi.Ordered("x", self), mi.OrderedBy("x", mi.One(self), cmp.Compare[float64]),
		mi.Unique("x", func(f float64) any { return [1]float64{f} }),
	} {
		order := mi.Sequenced[float64]("order")
		table := mi.New(order, x)
		must(t, table.Insert(1))
		wantError(t, table.Insert(nan), mi.ErrNaN)
		_, err := table.Overwrite(nan)
		wantError(t, err, mi.ErrNaN)
		wantError(t, order.RefAt(0).Modify(table, func(float64) float64 { return nan }), mi.ErrNaN)
		if table.String() != "[1]" {
			t.Errorf("index %d let the table become %v", i, table)
		}
	}
	for _, c := range []struct {
		index mi.Index[float64]
		found func(mi.View[float64], float64) bool
	}{
		{unique, unique.Contains}, {hashed, hashed.Contains}, {sorted, sorted.Contains},
		{sorted, func(v mi.View[float64], f float64) bool { return sorted.AtLeast(f).Count(v) > 0 }},
		{composite, func(v mi.View[float64], f float64) bool { return composite.Prefix(f).Count(v) > 0 }},
	} {
		table := mi.New(c.index)
		must(t, table.Insert(0))
		same(t, "found NaN and -0", []bool{c.found(table, nan), c.found(table, math.Copysign(0, -1))}, []bool{false, true})
	}
}

func TestOddKeys(t *testing.T) {
	self := mi.Unique("self", func(v any) any { return v })
	table := mi.New(self)
	for _, key := range []any{nil, struct{}{}, 0, ""} {
		must(t, table.Insert(key))
		wantError(t, table.Insert(key), mi.ErrDuplicate)
		same(t, "Get", got(self.Get(table, key)), got(key, true))
	}
	if panicOf(func() { _ = table.Insert([]int{1}) }) == nil {
		t.Error("an unhashable key did not panic")
	}
	must(t, table.Insert(1))
	same(t, "Len", table.Len(), 5)
}

func TestALoopSeesOneSnapshotAndMayWrite(t *testing.T) {
	table := newUsers(t)
	rows := byAge.Backward(table) // read when the loop starts, not here
	must(t, table.Insert(User{4, "d", 40}))
	var seen []int
	for u := range rows {
		seen = append(seen, u.ID)
		table.Clear()
		must(t, table.Insert(User{u.ID + 10, "x", 0}))
	}
	same(t, "seen", seen, []int{4, 3, 1, 2})

	for i := range 100 {
		_, _ = table.Overwrite(User{i, strings.Repeat("x", i), i})
	}
	for u := range table.All() { // the runtime panics if an iterator outlives a break
		if u.ID == 20 {
			break
		}
	}
}

func TestContinuingFromARowOfAnotherIndex(t *testing.T) {
	table, row := newUsers(t), byEmail.Ref("a")
	same(t, "counts", []int{
		byAge.From(row).Count(table), byAge.After(row).Count(table), byAge.Through(row).Count(table),
		byAge.Before(row).Count(table), byAge.AtMost(20).Count(table), byAge.Below(20).Count(table),
	}, []int{2, 1, 2, 1, 1, 0})
}

func TestEqualIgnoresInsertionOrder(t *testing.T) {
	a, b := newUsers(t), newUsers(t)
	_, _ = b.Overwrite(User{1, "a", 30})
	same(t, "Equal", mi.Equal(a, b), true)
	same(t, "rewritten rows", byID.Diff(a.Snapshot(), a, nil).Empty(), true)
	_, _ = b.Overwrite(User{1, "a", 31})
	same(t, "Equal", mi.Equal(a, b), false)
}

func TestDiffSkipsWhatVersionsShare(t *testing.T) {
	calls := 0
	id := mi.UniqueBy("id", mi.One(func(n int) int { return n }),
		funcHasher[int]{mi.Comparable[int]().Hash, func(a, b int) bool { calls++; return a == b }})
	table := mi.New(id)
	for i := range 10_000 {
		must(t, table.Insert(i))
	}
	before := table.Snapshot()
	must(t, id.Modify(table, 5, func(int) int { return -5 }))
	calls = 0
	same(t, "Diff", id.Diff(before, table, nil), mi.Diff[int]{Added: []int{-5}, Removed: []int{5}})
	if calls > 300 {
		t.Errorf("a diff of one change compared %d keys", calls)
	}
}

func TestJSONAddsAllOrNothing(t *testing.T) {
	table := newUsers(t)
	before := table.Snapshot()
	for data, want := range map[string]string{
		`[{"ID":4,"Email":"d"},{"ID":5,"Email":"d"}]`: `duplicate key "d" in index "email" (item 1`,
		`[{"ID":4,"Email":"d"},{"ID":1,"Email":"e"}]`: `duplicate key 1 in index "id"`,
		`[{"ID":4,"Email":"d"},{"ID":"5"}]`:           "item 1",
		"[{\"ID\":4,\"Email\":\"\xff\"}]":             "invalid UTF-8",
		`{}`:                                          "want a JSON array",
	} {
		if err := json.Unmarshal([]byte(data), table); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("decoding %s gave %v, want %s", data, err, want)
		}
	}
	same(t, "table", table.String(), before.String())

	data, err := json.Marshal(before)
	must(t, err)
	decoded := mi.New(byID)
	must(t, decoded.Insert(User{9, "\xff", 0}))
	must(t, json.Unmarshal(data, decoded))
	same(t, "decoded", slices.Collect(decoded.All())[1:], slices.Collect(table.All()))
	if data, err := json.Marshal(decoded); err == nil {
		t.Errorf("invalid UTF-8 was encoded as %s", data)
	}

	pointers := mi.NewList(func(u *User) int { return u.ID })
	for _, target := range []any{new(mi.Table[User]), before, new(mi.List[User, int]), pointers, pointers.Snapshot()} {
		if err := json.Unmarshal([]byte(`[null]`), target); err == nil {
			t.Errorf("decoded into %T", target)
		}
	}
}

func TestAnUnhashableKeyInJSONIsAnError(t *testing.T) {
	type row struct{ Key, Payload any }
	key := func(r row) any { return r.Key }
	many := mi.Many(func(r row) []any { return []any{r.Key, "also"} })
	for name, target := range map[string]interface{ Len() int }{
		"unique": mi.New(mi.Unique("key", key)),
		"hashed": mi.New(mi.Hashed("key", key)),
		"struct": mi.New(mi.Unique("key", func(r row) row { return row{Key: r.Key} })),
		"array":  mi.New(mi.Unique("key", func(r row) [1]any { return [1]any{r.Key} })),
		"many":   mi.New(mi.Sequenced[row]("order"), mi.HashedBy("key", many, mi.Comparable[any]())),
		"list":   mi.NewList(key),
	} {
		for _, data := range []string{`[{"Key":1},{"Key":[2]}]`, `[{"Key":1},{"Key":{}}]`} {
			err := json.Unmarshal([]byte(data), target)
			if err == nil || !strings.Contains(err.Error(), "item 1") || !strings.Contains(err.Error(), "not comparable") {
				t.Errorf("%s: decoding %s gave %v", name, data, err)
			}
			same(t, name, target.Len(), 0)
		}
		must(t, json.Unmarshal([]byte(`[{"Key":1,"Payload":[2]},{"Key":null}]`), target))
		same(t, name, target.Len(), 2)
	}

	printed := mi.New(mi.UniqueBy[row, any]("key", mi.One(key), printedHasher{}))
	must(t, json.Unmarshal([]byte(`[{"Key":[1]},{"Key":{}}]`), printed))
	same(t, "rows under a Hasher", printed.Len(), 2)
}

// printedHasher accepts keys that == does not.
type printedHasher struct{}

func (printedHasher) Hash(h *maphash.Hash, v any) { _, _ = fmt.Fprint(h, v) }
func (printedHasher) Equal(x, y any) bool         { return fmt.Sprint(x) == fmt.Sprint(y) }

func TestARemovedRowCanBeCollected(t *testing.T) {
	id := func(u *User) int { return u.ID }
	unique := mi.Unique("unique", id)
	table := mi.New(unique, mi.Hashed("hashed", id), mi.Ordered("sorted", id), mi.Sequenced[*User]("order"))
	var rows []weak.Pointer[User]
	for i := range 100 {
		u := &User{ID: i}
		rows = append(rows, weak.Make(u))
		must(t, table.Insert(u))
	}
	unique.Delete(table, 0)
	must(t, unique.Modify(table, 1, func(*User) *User { return &User{ID: 1} }))
	_, _ = table.Overwrite(&User{ID: 2})
	runtime.GC()
	for i, row := range rows {
		same(t, "collected", row.Value() == nil, i <= 2)
	}
	runtime.KeepAlive(table)
}

func TestLookupsDoNotAllocate(t *testing.T) {
	table := newUsers(t)
	same(t, "allocations", testing.AllocsPerRun(100, func() {
		byID.Get(table, 1)
		byEmail.Get(table, "b")
		byAge.Count(table)
		table.Len()
	}), 0)
}
