package storetest

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/store"
)

func frozenOf(ss []string) *intern.Frozen {
	var strings intern.DupIndexer
	for _, s := range ss {
		strings.Insert(s)
	}
	return strings.Freeze()
}

func (g Target) importAndExport(t *testing.T) {
	ctx, d := t.Context(), g.dictionary(t, Uncached)
	empty, remap, err := d.Export(ctx)
	Check(t, err)
	Equal(t, empty.Len()+len(remap), 0)
	ids, err := d.Import(ctx, empty)
	Check(t, err)
	Same(t, ids, nil)

	words := append(Awkward(), Words("w", 20_100)...) // more than one step
	ids, err = d.Import(ctx, frozenOf(words))
	Check(t, err)
	g.dense(t, ids, 0)
	Holds(t, d, words, ids)

	more, err := d.Import(ctx, frozenOf([]string{"new", words[3], words[0]}))
	Check(t, err)
	Same(t, more[1:], []uint64{ids[3], ids[0]})
	words, ids = append(words, "new"), append(ids, more[0])

	frozen, remap, err := d.Export(ctx)
	Check(t, err)
	Equal(t, frozen.Len(), len(words))
	for i, id := range ids {
		s, _ := frozen.Value(remap[id])
		Equal(t, s, words[i])
	}
	if g.Partitions == 1 {
		Same(t, frozen.Slice(), words)
	}
	Equal(t, len(slices.DeleteFunc(remap, func(id uint32) bool { return id == intern.None })), len(words))

	_, err = g.dictionary(t, store.WithReadOnly()).Import(ctx, frozen)
	Is(t, err, store.ErrReadOnly)
	_, _, err = d.Export(cancelled())
	Is(t, err, context.Canceled)
}

func (g Target) freeze(t *testing.T) {
	m := g.stringMap(t, store.WithPageSize(5))
	for _, keys := range [][]string{nil, Awkward()} {
		want := fill(t, m, keys)
		frozen, err := store.Freeze(t.Context(), m)
		Check(t, err)
		Equal(t, maps.Equal(maps.Collect(frozen.All()), want), true)
		inverse, err := store.Freeze(t.Context(), m.Inverse())
		Check(t, err)
		Equal(t, inverse.Equal(frozen.Inverse()), true)
	}
}

// meddler is a codec that writes to the map between the pages of a Freeze.
type meddler struct {
	store.Codec[string]
	meddle func() error
}

func (c meddler) Decode(data string) (string, error) { return data, c.meddle() }

// One value moves from key to key, so pages read from different states would show it
// twice or not at all.
func (g Target) freezeWhileWriting(t *testing.T) {
	ctx, writer := t.Context(), g.stringMap(t)
	fill(t, writer, Words("k", 6))
	Check(t, writer.Insert(ctx, "a", "token"))
	moves := 0
	text := store.StringCodec[string]()
	m, err := store.OpenMap(ctx, g.Connect(t), t.Name(), text, store.Codec[string](meddler{text, func() error {
		moves++
		return writer.Inverse().Put(ctx, "token", fmt.Sprint("z", moves))
	}}), store.WithPageSize(2))
	Check(t, err)
	frozen, err := store.Freeze(ctx, m)
	Check(t, err)
	Equal(t, frozen.Len(), 7)
	Equal(t, frozen.ContainsValue("token"), true)
}
