package storetest

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/store"
)

type (
	// StringMap is the map that most tests use.
	StringMap = store.Map[string, string]

	pair     = bimap.Pair[string, string]
	conflict = bimap.ConflictError[string, string]
)

func openMap(t testing.TB, db store.Backend, name string, opts ...store.Option) (*StringMap, error) {
	text := store.StringCodec[string]()
	return store.OpenMap(t.Context(), db, name, text, text, opts...)
}

// Map opens a map of strings, or fails the test.
func Map(t testing.TB, db store.Backend, name string, opts ...store.Option) *StringMap {
	t.Helper()
	m, err := openMap(t, db, name, opts...)
	Check(t, err)
	return m
}

// Contents returns what m holds, and fails the test unless both directions and
// the length agree.
func Contents(t testing.TB, m *StringMap) map[string]string {
	t.Helper()
	pairs := map[string]string{}
	for p, err := range m.All(t.Context()) {
		Check(t, err)
		_, twice := pairs[p.Key]
		Equal(t, twice, false)
		pairs[p.Key] = p.Value
	}
	n := 0
	for p, err := range m.Inverse().All(t.Context()) {
		Check(t, err)
		value, ok := pairs[p.Value]
		Equal(t, ok && value == p.Key, true)
		n++
	}
	Equal(t, n, len(pairs))
	Equal(t, Len(t, m), n)
	return pairs
}

// MapHolds fails the test unless m holds exactly these pairs.
func MapHolds(t testing.TB, m *StringMap, want map[string]string) {
	t.Helper()
	if got := Contents(t, m); !maps.Equal(got, want) {
		t.Fatalf("the map holds %.300s, want %.300s", fmt.Sprint(got), fmt.Sprint(want))
	}
}

// stringMap opens the test's own map, as a new client.
func (g Target) stringMap(t *testing.T, opts ...store.Option) *StringMap {
	t.Helper()
	return Map(t, g.Connect(t), t.Name(), opts...)
}

func invert(m map[string]string) map[string]string {
	inverse := map[string]string{}
	for k, v := range m {
		inverse[v] = k
	}
	return inverse
}

// likeTheModel uses four keys and four values, so conflicts are constant, and
// the same four on both sides, so a mix-up of sides shows.
func (g Target) likeTheModel(t *testing.T) {
	ctx, seed := t.Context(), rand.Uint64()
	t.Log("seed", seed)
	rng, few := rand.New(rand.NewPCG(seed, 0)), []string{"", "a", "b", Awkward()[len(Awkward())-1]}
	pick := func() string { return few[rng.IntN(len(few))] }
	m, model := g.stringMap(t, store.WithPageSize(2)), map[string]string{}
	for range 300 {
		if rng.IntN(2) == 0 {
			m, model = m.Inverse(), invert(model)
		}
		k, v := pick(), pick()
		old, keyTaken := model[k]
		holder, valueTaken := invert(model)[v]

		got, found, err := m.Get(ctx, k)
		Equal(t, answer(got, found, err), answer(old, keyTaken, nil))
		got, found, err = m.GetKey(ctx, v)
		Equal(t, answer(got, found, err), answer(holder, valueTaken, nil))

		want := conflict{Refused: pair{Key: k, Value: v}}
		switch op := rng.IntN(9); op {
		case 0, 1, 2, 3:
			write, insert := m.Put, op < 2
			if insert {
				write = m.Insert
			}
			if insert && keyTaken {
				want.KeyTaken, want.ByKey = true, pair{Key: k, Value: old}
			}
			if valueTaken && (insert || holder != k) {
				want.ValueTaken, want.ByValue = true, pair{Key: holder, Value: v}
			}
			var refusal *conflict
			if err := write(ctx, k, v); errors.As(err, &refusal) {
				Equal(t, *refusal, want)
				Equal(t, errors.Is(err, bimap.ErrDuplicateKey), want.KeyTaken)
				Equal(t, errors.Is(err, bimap.ErrDuplicateValue), want.ValueTaken)
			} else {
				Check(t, err)
				Equal(t, want.KeyTaken || want.ValueTaken, false)
				model[k] = v
			}
		case 4:
			Equal(t, answer(m.Delete(ctx, k)), answer(old, keyTaken, nil))
			delete(model, k)
		case 5:
			Equal(t, answer(m.DeleteValue(ctx, v)), answer(holder, valueTaken, nil))
			maps.DeleteFunc(model, func(_, value string) bool { return value == v })
		case 6:
			before := len(model)
			maps.DeleteFunc(model, func(_, value string) bool { return value == k || value == v })
			n, err := m.DeleteValueBatch(ctx, []string{k, v, k})
			Check(t, err)
			Equal(t, n, before-len(model))
		case 7:
			Equal(t, fmt.Sprint(m.ContainsKey(ctx, k)), fmt.Sprint(keyTaken, nil))
			Equal(t, fmt.Sprint(m.ContainsValue(ctx, v)), fmt.Sprint(valueTaken, nil))
			Equal(t, fmt.Sprint(m.ContainsPair(ctx, k, v)), fmt.Sprint(keyTaken && old == v, nil))
		case 8:
			MapHolds(t, m, model)
		}
	}
	MapHolds(t, m, model)
}

func answer(s string, found bool, err error) string { return fmt.Sprintln(found, err, s) }

func (g Target) anyPair(t *testing.T) {
	m, ss, want := g.stringMap(t, store.WithPageSize(3)), Awkward(), map[string]string{}
	for i, k := range ss {
		want[k] = ss[(i+1)%len(ss)]
		Check(t, m.Insert(t.Context(), k, want[k]))
	}
	MapHolds(t, m, want)
	n, err := m.DeleteBatch(t.Context(), ss)
	Check(t, err)
	Equal(t, n, len(ss))
	MapHolds(t, m, nil)
}

// fill binds each key to "of " and the key.
func fill(t *testing.T, m *StringMap, keys []string) map[string]string {
	t.Helper()
	const workers = 20
	Together(t, workers, func(w int) (err error) {
		for i := w; i < len(keys) && err == nil; i += workers {
			err = m.Insert(t.Context(), keys[i], "of "+keys[i])
		}
		return err
	})
	want := map[string]string{}
	for _, k := range keys {
		want[k] = "of " + k
	}
	return want
}

func (g Target) largeDelete(t *testing.T) {
	m, keys := g.stringMap(t), Words("k", 25_000) // three steps
	var present []string
	for chunk := range slices.Chunk(keys, 50) {
		present = append(present, chunk[0], chunk[49])
	}
	fill(t, m, append(present, "kept"))
	n, err := m.DeleteBatch(t.Context(), keys)
	Check(t, err)
	Equal(t, n, len(present))
	n, err = m.DeleteBatch(t.Context(), nil)
	Check(t, err)
	Equal(t, n, 0)
	MapHolds(t, m, map[string]string{"kept": "of kept"})
}

func (g Target) oneWinner(t *testing.T) {
	const rounds = 20
	clients := []*StringMap{g.stringMap(t), g.stringMap(t)}
	var wins [rounds]atomic.Int32
	Together(t, 8, func(w int) error {
		for round := range rounds {
			// Some race with the very same pair, and some for the value alone.
			err := clients[w%2].Insert(t.Context(), fmt.Sprint(round, "/", w/4), fmt.Sprint(round))
			if err == nil {
				wins[round].Add(1)
			} else if !errors.Is(err, bimap.ErrDuplicateValue) {
				return err
			}
		}
		return nil
	})
	for i := range wins {
		Equal(t, wins[i].Load(), 1)
	}
	Equal(t, len(Contents(t, clients[0])), rounds)
}

func (g Target) iterateWhileWriting(t *testing.T) {
	ctx, m := t.Context(), g.stringMap(t, store.WithPageSize(7))
	stable := fill(t, m, Words("k", 60))
	seen := map[string]int{}
	for p, err := range m.All(ctx) {
		Check(t, err)
		seen[p.Key]++
		if stable[p.Key] == "" {
			continue
		}
		_, _, err := m.Delete(ctx, p.Key)
		Check(t, errors.Join(err, m.Insert(ctx, p.Key, "again "+p.Key), m.Insert(ctx, p.Key+"+", p.Value)))
	}
	for k, n := range seen {
		Equal(t, n, 1)
		delete(stable, k)
	}
	Equal(t, len(stable), 0)
	for _, err := range m.All(ctx) {
		Check(t, err)
		break
	}
	Check(t, m.Insert(ctx, "after a break", ""))
}

func (g Target) readOnlyMap(t *testing.T) {
	ctx := t.Context()
	for range 2 { // the first try must create nothing
		_, err := openMap(t, g.Connect(t), t.Name(), store.WithReadOnly())
		Is(t, err, store.ErrNotFound)
	}
	want := fill(t, g.stringMap(t), []string{"a"})
	m := g.stringMap(t, store.WithReadOnly())
	for _, m := range []*StringMap{m, m.Inverse()} {
		Is(t, m.Insert(ctx, "b", "c"), store.ErrReadOnly)
		Is(t, m.Put(ctx, "a", "c"), store.ErrReadOnly)
		_, _, err := m.Delete(ctx, "a")
		Is(t, err, store.ErrReadOnly)
		_, err = m.DeleteBatch(ctx, []string{"a"})
		Is(t, err, store.ErrReadOnly)
	}
	MapHolds(t, m, want)
}

func (g Target) mapNames(t *testing.T) {
	db := g.Connect(t)
	for _, name := range Awkward() {
		Check(t, Map(t, db, name).Insert(t.Context(), "name", name))
	}
	for _, name := range Awkward() {
		MapHolds(t, Map(t, db, name, store.WithReadOnly()), map[string]string{"name": name})
	}
	Insert(t, g.dictionary(t), "a")
	MapHolds(t, g.stringMap(t), nil) // a namesake of the dictionary
}

func (g Target) wrongCodec(t *testing.T) {
	ctx := t.Context()
	m, err := store.OpenMap(ctx, g.Connect(t), t.Name(), store.StringCodec[string](), store.IntCodec[int]())
	Check(t, err)
	want := fill(t, g.stringMap(t), []string{"a"})
	_, found, err := m.Get(ctx, "a")
	Says(t, err, `decoding stored value "of a"`)
	Equal(t, found, false)
	err = nil
	for _, err = range m.All(ctx) {
	}
	Says(t, err, `"of a"`)
	MapHolds(t, g.stringMap(t), want)
}

func (g Target) cancelledMap(t *testing.T) {
	ctx, m := cancelled(), g.stringMap(t)
	Is(t, m.Insert(ctx, "a", "b"), ctx.Err())
	_, _, err := m.Get(ctx, "a")
	Is(t, err, ctx.Err())
	err = nil
	for _, err = range m.All(ctx) {
	}
	Is(t, err, ctx.Err())
	MapHolds(t, m, nil)
}

// RunClosed closes db, and checks what was opened in it.
func RunClosed(t *testing.T, db store.Backend) {
	d, m := Dictionary(t, db, "closed"), Map(t, db, "closed")
	Check(t, db.Close())
	Check(t, db.Close())
	_, err := d.Insert(t.Context(), "a")
	Is(t, err, store.ErrClosed)
	_, err = d.Len(t.Context())
	Is(t, err, store.ErrClosed)
	Is(t, m.Put(t.Context(), "a", "b"), store.ErrClosed)
	_, err = openMap(t, db, "closed")
	Is(t, err, store.ErrClosed)
}
