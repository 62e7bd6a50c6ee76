package multiindex_test

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tandem/tandem/internal/testonly/testkit"
	mi "github.com/tandem/tandem/multiindex"
)

type item struct {
	ID, Group int
	Name      string
}

var (
	itemID    = mi.Unique("id", func(i item) int { return i.ID })
	itemGroup = mi.Hashed("group", func(i item) int { return i.Group })
	itemName  = mi.Ordered("name", func(i item) string { return i.Name })
	itemOrder = mi.Sequenced[item]("order")
)

// everyAnswer reads every node of every index.
func everyAnswer(v mi.View[item]) (answers [][]item) {
	inOrder := slices.Collect(itemOrder.All(v))
	answers = append(answers, inOrder, slices.Collect(itemName.All(v)), itemID.Diff(mi.New(itemID), v, nil).Added)
	for group := range 5 {
		answers = append(answers, slices.Collect(itemGroup.All(v, group)))
	}
	for _, row := range inOrder {
		pos, _ := itemOrder.Position(v, itemID.Ref(row.ID))
		answers = append(answers, []item{{ID: pos}})
	}
	return answers
}

// A long transaction writes in place. A twin that commits each write never does.
func TestNoSnapshotOrLoopSeesATransactionWriteInPlace(t *testing.T) {
	rng := testkit.Rand(t)
	table, twin := mi.New(itemID, itemGroup, itemName, itemOrder), mi.New(itemID, itemGroup, itemName, itemOrder)
	type writer interface {
		mi.Writer[item]
		Overwrite(item) ([]item, error)
		Len() int
	}
	step := func(tx *mi.Tx[item]) {
		row, kind := item{rng.IntN(900), rng.IntN(5), fmt.Sprint("a long prefix ", rng.IntN(300))}, rng.IntN(8)
		for _, w := range []writer{tx, twin} {
			switch kind {
			case 0:
				itemID.Delete(w, row.ID)
			case 1:
				_ = itemID.Modify(w, row.ID, func(item) item { return row })
			case 2:
				_ = itemOrder.Move(w, itemID.Ref(row.ID), row.Group)
			case 3:
				_ = itemOrder.InsertAt(w, w.Len()/2, row)
			default:
				_, _ = w.Overwrite(row)
			}
		}
	}
	kept := map[*mi.Snapshot[item]]*mi.Snapshot[item]{}
	for round := range 6 {
		before := twin.Snapshot()
		kept[table.Snapshot()] = before
		err := table.Update(func(tx *mi.Tx[item]) error {
			for range 1500 {
				step(tx)
				switch rng.IntN(600) {
				case 0:
					kept[tx.Snapshot()] = twin.Snapshot()
				case 1:
					want := slices.Collect(itemName.All(twin))
					var seen []item
					for row := range itemName.All(tx) {
						step(tx)
						seen = append(seen, row)
					}
					same(t, "a loop's rows", seen, want)
				}
			}
			return []error{nil, nil, testkit.ErrPlanted}[round%3]
		})
		if err != nil {
			twin = before.Fork()
		}
	}
	kept[table.Snapshot()] = twin.Snapshot()
	for snapshot, want := range kept {
		same(t, "a snapshot", everyAnswer(snapshot), everyAnswer(want))
	}
}

func TestAllocations(t *testing.T) {
	const n = 10_000
	var table *mi.Table[item]
	fill := func() {
		table = mi.New(itemID, itemName)
		must(t, table.Update(func(tx *mi.Tx[item]) (err error) {
			for i := 0; i < n && err == nil; i++ {
				err = tx.Insert(item{ID: i, Name: "a"})
			}
			return err
		}))
	}
	for _, c := range []struct {
		name string
		most float64
		f    func()
	}{
		{"a transaction", 2 * n, fill},
		{"a refusal: the record, and the error with its three lists", 5, func() { _ = table.Insert(item{ID: 7}) }},
		{"reads", 0, func() { itemID.Get(table, 7); itemID.Contains(table, -1); itemName.Last(table); itemName.Count(table) }},
		{"EqualFunc", 4, func() { table.EqualFunc(table, func(a, b item) bool { return a == b }) }},
	} {
		if got := testing.AllocsPerRun(2, c.f); got > c.most {
			t.Errorf("%s: %v allocations, want at most %v", c.name, got, c.most)
		}
	}
}

func TestAZeroTableRefusesRows(t *testing.T) {
	var table mi.Table[item]
	_, overwrite := table.Overwrite(item{})
	for call, err := range map[string]error{
		"Insert": table.Insert(item{}), "Overwrite": overwrite, "Update": table.Update(nil),
		"Insert on": table.Snapshot().Fork().Insert(item{}),
	} {
		testkit.ErrorNames(t, call, err, call, "New")
	}
	table.Clear()
	same(t, "rows", table.Len()+table.DeleteFunc(nil), 0)
}

func TestEqualIgnoresTheOrderOfInsertion(t *testing.T) {
	type deep struct {
		Tags []string
		ID   *int
	}
	id := func(d deep) int { return *d.ID }
	for name, indexes := range map[string]func() []mi.Index[deep]{
		"no index": func() []mi.Index[deep] { return nil },
		"hashed":   func() []mi.Index[deep] { return []mi.Index[deep]{mi.Unique("id", id)} },
		"sorted":   func() []mi.Index[deep] { return []mi.Index[deep]{mi.OrderedUnique("id", id)} },
	} {
		fill := func(ids []int, tag string) *mi.Table[deep] {
			table := mi.New(indexes()...)
			for _, id := range ids {
				must(t, table.Insert(deep{[]string{tag}, &id}))
			}
			return table
		}
		ids := testkit.Rand(t).Perm(500)
		table, calls := fill(ids, "a"), 0
		same(t, name, []bool{
			table.Equal(fill(reversed(ids), "a")), table.Equal(fill(reversed(ids), "b")), table.Equal(fill(append(reversed(ids[1:]), -1), "a")),
			table.EqualFunc(fill(reversed(ids), "b"), func(a, b deep) bool { return *a.ID == *b.ID }),
			table.EqualFunc(fill(reversed(ids), "a"), func(a, b deep) bool { calls++; return *a.ID == *b.ID }), calls <= 2*len(ids),
		}, []bool{true, false, false, true, true, true})
	}
	twice, once := mi.New[int](), mi.New[int]()
	must(t, errors.Join(twice.Insert(1), twice.Insert(1), twice.Insert(2), once.Insert(2), once.Insert(2), once.Insert(1)))
	same(t, "repeats", twice.Equal(once), false)
}

func TestPrefix(t *testing.T) {
	words := []string{"", "a", "ab", "ab\x00", "abcdefgh", "abcdefghi", "abcdefgi", "ab\xff", "ac", "b", "\xff", "\xff\xff"}
	self := func(s string) string { return s }
	up, down := mi.Ordered("up", self), mi.OrderedBy("down", mi.One(self), func(a, b string) int { return strings.Compare(b, a) })
	table := mi.New(up, down)
	for _, word := range words {
		must(t, table.Insert(word))
	}
	for _, prefix := range append(words, "abc", "aa", "z") {
		want := filter(words, func(word string) bool { return strings.HasPrefix(word, prefix) })
		sameRows(t, "up "+prefix, mi.Prefix(up.Range(), prefix).All(table), want)
		sameRows(t, "down "+prefix, mi.Prefix(down.Range(), prefix).Backward(table), want)
	}
	sameRows(t, "narrowed", mi.Prefix(up.Above("ab\xff"), "a").All(table), []string{"ac"})
}

// sortsNaturally takes keys in ascending order.
func sortsNaturally[K int8 | int16 | int32 | int64 | int | uint8 | uint16 | uint32 | uint64 | uintptr | float32 | float64](t *testing.T, keys ...K) {
	t.Helper()
	x := mi.OrderedUnique("k", func(k K) K { return k })
	pair := mi.Composite("pair", func(k K) K { return k }, func(K) string { return "" })
	table, set := mi.New(x, pair), map[K]bool{}
	for _, key := range keys {
		set[key] = true
	}
	for key := range maps.Keys(set) {
		must(t, table.Insert(key))
	}
	sameRows(t, "keys", x.All(table), keys)
	sameRows(t, "pairs", pair.All(table), keys)
	sameRows(t, "below", x.Below(keys[2]).All(table), keys[:2])
	same(t, "minus zero", x.Contains(table, K(math.Copysign(0, -1))), true)
}

func TestEveryKindOfNumberSortsNaturally(t *testing.T) {
	sortsNaturally[int8](t, math.MinInt8, -1, 0, math.MaxInt8)
	sortsNaturally[int16](t, math.MinInt16, -1, 0, math.MaxInt16)
	sortsNaturally[int32](t, math.MinInt32, -1, 0, math.MaxInt32)
	sortsNaturally[int64](t, math.MinInt64, -1, 0, math.MaxInt64)
	sortsNaturally(t, math.MinInt, -1, 0, math.MaxInt)
	sortsNaturally[uint8](t, 0, 1, math.MaxUint8)
	sortsNaturally[uint16](t, 0, 256, math.MaxUint16)
	sortsNaturally[uint32](t, 0, 1<<16, math.MaxUint32)
	sortsNaturally[uint64](t, 0, 1<<32, math.MaxUint64)
	sortsNaturally[uintptr](t, 0, 1, math.MaxUint32)
	sortsNaturally[float32](t, -2, -1, 0, 1e-40, 3)
	sortsNaturally(t, math.Inf(-1), -1, -5e-324, 0, 5e-324, math.Inf(1))
}
