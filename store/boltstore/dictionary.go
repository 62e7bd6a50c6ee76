//go:build !wasm

package boltstore

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/tandem/tandem/store"
)

// A dictionary's forward bucket holds string to id, and its reverse id to string.
type dictionary struct{ handle }

// RawDictionary implements [store.Backend]; use [store.OpenDictionary]. A
// dictionary in a file always has one partition.
func (db *DB) RawDictionary(ctx context.Context, name string, partitions int, readOnly bool) (store.RawDictionary, error) {
	if partitions > 1 {
		return nil, db.wrap(fmt.Errorf("cannot have %d partitions: a bbolt dictionary has one", partitions))
	}
	h, err := db.openTable(ctx, dictionaryKind, name, readOnly)
	if err != nil {
		return nil, err
	}
	return dictionary{h}, nil
}

func (d dictionary) Insert(ctx context.Context, ss []string) ([]uint64, error) {
	ss = slices.Clone(ss) // the write may outlive this call

	// Sorted keys go in without the quadratic cost that maxGroup describes.
	keys, order := make([][]byte, len(ss)), make([]int, len(ss))
	for i, s := range ss {
		keys[i], order[i] = keyOf(s), i
	}
	slices.SortFunc(order, func(i, j int) int {
		if c := bytes.Compare(keys[i], keys[j]); c != 0 {
			return c
		}
		return i - j
	})
	first := make([]int, len(ss)) // where each string first comes in ss
	for n, i := range order {
		if first[i] = i; n > 0 && bytes.Equal(keys[i], keys[order[n-1]]) {
			first[i] = first[order[n-1]]
		}
	}

	ids := make([]uint64, len(ss))
	err := d.update(ctx, len(ss), func(t table) (bool, error) {
		byText, byID := t.sides[store.ByKey], t.sides[store.ByValue]
		byID.FillPercent = 1 // ids only grow, so a page needs no room to spare
		next := t.count
		for i, s := range ss {
			if first[i] != i {
				ids[i] = ids[first[i]]
				continue
			}
			id, found, err := getNumber(byText, keys[i])
			if err == nil && !found {
				id, next = next, next+1
				err = put(byID, number(id), s)
			}
			if err != nil {
				return false, err
			}
			ids[i] = id
		}
		if next == t.count {
			return false, nil
		}
		for _, i := range order {
			if ids[i] >= t.count && first[i] == i {
				if err := put(byText, keys[i], number(ids[i])); err != nil {
					return false, err
				}
			}
		}
		return true, t.setCount(next)
	})
	if err != nil {
		return nil, err
	}
	return ids, nil
}

func (d dictionary) Lookup(ctx context.Context, ss []string) ([]uint64, error) {
	ids := make([]uint64, len(ss))
	return ids, d.view(ctx, func(t table) error {
		for i, s := range ss {
			id, found, err := getNumber(t.sides[store.ByKey], keyOf(s))
			if err != nil {
				return err
			}
			if ids[i] = id; !found {
				ids[i] = store.None
			}
		}
		return nil
	})
}

func (d dictionary) Values(ctx context.Context, ids []uint64) ([]store.Entry, error) {
	entries := make([]store.Entry, 0, len(ids))
	err := d.view(ctx, func(t table) error {
		for _, id := range ids {
			if id >= t.count {
				continue
			}
			text, found, err := get(t.sides[store.ByValue], number(id))
			if err != nil {
				return err
			}
			if !found {
				return fmt.Errorf("%w: id %d has no string", store.ErrCorrupt, id)
			}
			entries = append(entries, store.Entry{ID: id, Value: string(text)})
		}
		return nil
	})
	return entries, err
}

func (d dictionary) Len(ctx context.Context) (int64, uint64, error) {
	n, err := d.count(ctx)
	return int64(n), n, err
}
