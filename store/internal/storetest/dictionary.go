package storetest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tandem/tandem/store"
)

// dictionary opens the test's own dictionary, as a new client.
func (g Target) dictionary(t *testing.T, opts ...store.Option) *store.Dictionary {
	t.Helper()
	return Dictionary(t, g.Connect(t), t.Name(), append(opts, store.WithPartitions(g.Partitions))...)
}

// dense checks the promise of a single partition: new strings count up from first.
func (g Target) dense(t *testing.T, ids []uint64, first uint64) {
	t.Helper()
	for i := 0; g.Partitions == 1 && i < len(ids); i++ {
		Equal(t, ids[i], first+uint64(i))
	}
}

func (g Target) insertAndResolve(t *testing.T) {
	ctx, d := t.Context(), g.dictionary(t)
	Equal(t, Len(t, d), 0)
	id, found, err := d.Lookup(ctx, "a")
	Check(t, err)
	Equal(t, found, false)
	Equal(t, id, store.None)

	a, err := d.Insert(ctx, "a")
	Check(t, err)
	ids, err := d.InsertBatch(ctx, []uint64{77}, []string{"c", "a", "b", "c"})
	Check(t, err)
	c, b := ids[1], ids[3]
	Same(t, ids, []uint64{77, c, a, b, c})
	g.dense(t, []uint64{a, c, b}, 0)
	Same(t, Insert(t, d), nil)

	other := g.dictionary(t, Uncached)
	Holds(t, other, []string{"b", "a", "c", "b"}, []uint64{b, a, c, b})
	Same(t, Insert(t, other, "a", "b", "c"), []uint64{a, b, c})
	s, found, err := other.Value(ctx, b)
	Check(t, err)
	Equal(t, fmt.Sprint(s, found), "btrue")

	// A miss is not remembered: another client may bind the string next.
	ids, err = d.LookupBatch(ctx, nil, []string{"late", "a"})
	Check(t, err)
	Same(t, ids, []uint64{store.None, a})
	Holds(t, d, []string{"late"}, Insert(t, other, "late"))
	Equal(t, Len(t, d), 4)
}

func (g Target) anyString(t *testing.T) {
	ss := Awkward()
	ids := Insert(t, g.dictionary(t), ss...)
	g.dense(t, ids, 0)
	other := g.dictionary(t, Uncached)
	Holds(t, other, ss, ids)
	Same(t, Insert(t, other, ss...), ids)
	Equal(t, Len(t, other), len(ss))
}

func (g Target) largeBatch(t *testing.T) {
	ss := Words("w", 9000) // more than Lua can pass to one command
	ids := Insert(t, g.dictionary(t), slices.Concat(ss, ss)...)
	Same(t, ids[:len(ss)], ids[len(ss):])
	g.dense(t, ids[:len(ss)], 0)
	Holds(t, g.dictionary(t, Uncached), ss, ids[:len(ss)])
}

func (g Target) largeString(t *testing.T) {
	ss := []string{"before", strings.Repeat("x", 9<<20), "after"} // more than shares a request
	ids := Insert(t, g.dictionary(t), ss...)
	g.dense(t, ids, 0)
	Holds(t, g.dictionary(t, Uncached), ss, ids)
}

func (g Target) unknownIDs(t *testing.T) {
	ctx, d := t.Context(), g.dictionary(t)
	a := Insert(t, d, "a")[0]
	for _, id := range []uint64{a + 1, 1 << 32, 1<<53 + 1, 1 << 63, store.None} {
		_, found, err := d.Value(ctx, id)
		Check(t, err)
		Equal(t, found, false)
		ss, err := d.ValueBatch(ctx, []string{"kept"}, []uint64{a, id, a})
		Is(t, err, store.ErrUnknownID)
		Says(t, err, fmt.Sprint(id))
		Same(t, ss, []string{"kept", "a"})
	}
}

func (g Target) aliasedBuffer(t *testing.T) {
	ctx, d := t.Context(), g.dictionary(t)
	buf := []byte("onetwo")
	one, err := d.InsertBytes(ctx, buf[:3])
	Check(t, err)
	ids, err := d.InsertBatchBytes(ctx, nil, [][]byte{buf[3:], buf[:3], nil})
	Check(t, err)
	clear(buf)
	Equal(t, ids[1], one)
	Holds(t, d, []string{"two", "one", ""}, ids)
	Holds(t, g.dictionary(t, Uncached), []string{"two", "one", ""}, ids)
}

func (g Target) racingClients(t *testing.T) {
	const workers = 12
	ctx, words, seed := t.Context(), Words("w", 400), rand.Uint64()
	t.Log("seed", seed)
	clients := []*store.Dictionary{g.dictionary(t), g.dictionary(t, store.WithCacheBytes(4<<10)), g.dictionary(t, Uncached)}
	got := make([][]uint64, workers)
	Together(t, workers, func(w int) error {
		got[w] = make([]uint64, len(words))
		rng := rand.New(rand.NewPCG(seed, uint64(w)))
		for places := range slices.Chunk(rng.Perm(len(words)), 4+3*w) {
			var batch []string
			for _, i := range places {
				batch = append(batch, words[i])
			}
			ids, err := clients[w%len(clients)].InsertBatch(ctx, nil, batch)
			if err != nil {
				return err
			}
			// An id resolves, in any client, the moment it is returned.
			if ss, err := clients[(w+1)%len(clients)].ValueBatch(ctx, nil, ids); err != nil {
				return err
			} else if !slices.Equal(ss, batch) {
				return fmt.Errorf("the ids of %q resolve to %q", batch, ss)
			}
			for j, i := range places {
				got[w][i] = ids[j]
			}
		}
		return nil
	})
	for _, ids := range got {
		Same(t, ids, got[0])
	}
	Equal(t, Len(t, clients[0]), len(words))
	g.dense(t, slices.Sorted(slices.Values(got[0])), 0)
}

func (g Target) racingCreation(t *testing.T) {
	db, words := g.Connect(t), Words("w", 30)
	got := make([][]uint64, 8)
	Together(t, len(got), func(i int) error {
		d, err := store.OpenDictionary(t.Context(), db, t.Name(), store.WithPartitions(g.Partitions))
		if err == nil {
			got[i], err = d.InsertBatch(t.Context(), nil, words)
		}
		return err
	})
	for _, ids := range got {
		Same(t, ids, got[0])
	}
}

func (g Target) iterateWhileInserting(t *testing.T) {
	d, words := g.dictionary(t, store.WithPageSize(7)), Words("w", 50)
	for e, err := range d.All(t.Context()) {
		t.Fatalf("an empty dictionary yields %v, %v", e, err)
	}
	ids := Insert(t, d, words...)
	var order []uint64
	seen := map[string]uint64{}
	for e, err := range d.All(t.Context()) {
		Check(t, err)
		order, seen[e.Value] = append(order, e.ID), e.ID
		Insert(t, d, "after "+e.Value)
	}
	Equal(t, slices.IsSorted(order), true)
	Equal(t, len(order), len(seen))
	for i, s := range words {
		id, ok := seen[s]
		Equal(t, ok && id == ids[i], true)
	}
	for _, err := range d.All(t.Context()) {
		Check(t, err)
		break
	}
	Insert(t, d, "after a break")
}

func (g Target) readOnlyDictionary(t *testing.T) {
	ctx, db := t.Context(), g.Connect(t)
	for range 2 { // the first try must create nothing
		_, err := store.OpenDictionary(ctx, db, t.Name(), store.WithReadOnly())
		Is(t, err, store.ErrNotFound)
	}
	ids := Insert(t, g.dictionary(t), "a")
	d := g.dictionary(t, store.WithReadOnly())
	Holds(t, d, []string{"a"}, ids)
	for _, s := range []string{"a", "b"} { // cached or not, the answer is the same
		_, err := d.Insert(ctx, s)
		Is(t, err, store.ErrReadOnly)
		_, err = d.InsertBytes(ctx, []byte(s))
		Is(t, err, store.ErrReadOnly)
		_, err = d.InsertBatch(ctx, nil, []string{s})
		Is(t, err, store.ErrReadOnly)
		_, err = d.InsertBatchBytes(ctx, nil, [][]byte{[]byte(s)})
		Is(t, err, store.ErrReadOnly)
	}
	Equal(t, Len(t, d), 1)
}

func (g Target) fixedPartitions(t *testing.T) {
	db, words := g.Connect(t), Words("w", 20)
	ids := Insert(t, g.dictionary(t), words...)
	_, err := store.OpenDictionary(t.Context(), db, t.Name(), store.WithPartitions(g.Partitions+1))
	Says(t, err, "partitions")
	Holds(t, Dictionary(t, db, t.Name(), Uncached), words, ids)
}

func (g Target) dictionaryNames(t *testing.T) {
	db := g.Connect(t)
	for _, name := range Awkward() {
		d := Dictionary(t, db, name, store.WithPartitions(g.Partitions), Uncached)
		Holds(t, d, []string{name}, Insert(t, d, name))
		Equal(t, Len(t, d), 1)
	}
}

func (g Target) cancelledDictionary(t *testing.T) {
	ctx, d := cancelled(), g.dictionary(t)
	_, err := store.OpenDictionary(ctx, g.Connect(t), t.Name())
	Is(t, err, ctx.Err())
	ids, err := d.InsertBatch(ctx, []uint64{77}, []string{"a"})
	Is(t, err, ctx.Err())
	Same(t, ids, []uint64{77})
	_, _, err = d.Lookup(ctx, "a")
	Is(t, err, ctx.Err())
	_, _, err = d.Value(ctx, 0)
	Is(t, err, ctx.Err())
	for _, err = range d.All(ctx) {
		Is(t, err, ctx.Err())
	}
	Equal(t, Len(t, d), 0)
	g.dense(t, Insert(t, d, "b", "a"), 0)
}
