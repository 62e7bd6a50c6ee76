package store_test

import (
	"errors"
	"testing"

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/store"
	st "github.com/tandem/tandem/store/internal/storetest"
)

func TestBadOptions(t *testing.T) {
	db, text := newBackend(t), store.StringCodec[string]()
	for says, opt := range map[string]store.Option{
		"-1 partitions":   store.WithPartitions(-1),
		"1025 partitions": store.WithPartitions(store.MaxPartitions + 1),
		"2 partitions":    store.WithPartitions(2), // neither a file nor a map can be split
		"cache size":      store.WithCacheBytes(-1),
		"page size":       store.WithPageSize(0),
	} {
		_, err := store.OpenDictionary(t.Context(), db, "d", opt)
		st.Says(t, err, says)
		_, err = store.OpenMap(t.Context(), db, "m", text, text, opt)
		st.Says(t, err, says)
	}
}

func TestTooLarge(t *testing.T) {
	if testing.Short() {
		t.Skip("takes 256 MiB")
	}
	ctx, db, huge := t.Context(), newBackend(t), make([]byte, store.MaxSize+1)
	d := st.Dictionary(t, db, "d")
	_, err := d.InsertBytes(ctx, huge)
	st.Is(t, err, store.ErrTooLarge)
	_, err = d.InsertBatchBytes(ctx, nil, [][]byte{[]byte("a"), huge})
	st.Is(t, err, store.ErrTooLarge)
	st.Equal(t, st.Len(t, d), 0)
	st.Is(t, st.Map(t, db, "m").Put(ctx, "a", hashing.View(huge)), store.ErrTooLarge)
}

type picky struct{ store.Codec[int] }

var errNegative = errors.New("negative")

func (c picky) Encode(n int) (string, error) {
	if n < 0 {
		return "", errNegative
	}
	return c.Codec.Encode(n)
}

func TestCodecErrorChangesNothing(t *testing.T) {
	ctx, codec := t.Context(), store.Codec[int](picky{store.IntCodec[int]()})
	m, err := store.OpenMap(ctx, newBackend(t), "m", codec, codec)
	st.Check(t, err)
	st.Check(t, m.Insert(ctx, 1, 2))
	st.Is(t, m.Put(ctx, 1, -1), errNegative)
	_, err = m.DeleteBatch(ctx, []int{1, -1})
	st.Is(t, err, errNegative)
	found, err := m.ContainsPair(ctx, 1, 2)
	st.Check(t, err)
	st.Equal(t, found, true)
}
