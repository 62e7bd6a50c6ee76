//go:build !wasm

package boltstore

import (
	"context"
	"errors"
	"fmt"

	bolt "go.etcd.io/bbolt"

	"github.com/tandem/tandem/store"
)

// handle runs transactions on one table.
type handle struct {
	db *DB
	address
	born uint64
}

// openTable creates a table if it may. A writer needs a file that can be written.
func (db *DB) openTable(ctx context.Context, kind byte, name string, writer, create bool) (handle, error) {
	h := handle{db: db, address: addressOf(kind, name)}
	if db.readOnly && writer {
		return h, db.wrap(errReadOnly)
	}
	born := new(uint64) // the write may outlive this call
	find := func(tx *bolt.Tx) error {
		t, err := addressOf(kind, name).load(tx)
		*born = t.born
		return err
	}
	err := db.view(ctx, find)
	if errors.Is(err, store.ErrNotFound) && create {
		err = db.update(ctx, 1, func(tx *bolt.Tx) (changed bool, err error) {
			if err = find(tx); !errors.Is(err, store.ErrNotFound) {
				return false, err
			}
			*born, err = addressOf(kind, name).create(tx, name)
			return true, err
		})
	}
	if err == nil {
		h.born = *born
	}
	return h, err
}

func (h handle) load(tx *bolt.Tx) (table, error) {
	t, err := h.address.load(tx)
	if errors.Is(err, store.ErrNotFound) || err == nil && t.born != h.born {
		err = fmt.Errorf("%w: it was dropped", store.ErrDataLost)
	}
	return t, err
}

func (h handle) view(ctx context.Context, read func(table) error) error {
	return h.db.view(ctx, func(tx *bolt.Tx) error {
		t, err := h.load(tx)
		if err != nil {
			return err
		}
		return read(t)
	})
}

// update may go on running w after it has returned an error.
func (h handle) update(ctx context.Context, records int, w func(table) (changed bool, err error)) error {
	return h.db.update(ctx, records, func(tx *bolt.Tx) (bool, error) {
		t, err := h.load(tx)
		if err != nil {
			return false, err
		}
		return w(t)
	})
}

// RawList implements [store.RawCatalog]; use [store.List]. It leaves out a name of more than
// 512 bytes that a release without List created, since only its hash was kept.
func (db *DB) RawList(ctx context.Context) (dictionaries, maps []string, err error) {
	err = db.view(ctx, func(tx *bolt.Tx) (err error) {
		for _, a := range tablesIn(tx, false) {
			name := a.key[2:]
			if a.key[1] == hashedTag {
				if name, err = getNote(a.bucket(tx), nameKey); err != nil {
					return err
				} else if name == "" {
					continue
				}
			}
			if a.key[0] == dictionaryKind {
				dictionaries = append(dictionaries, name)
			} else {
				maps = append(maps, name)
			}
		}
		return nil
	})
	return dictionaries, maps, err
}

// RawDropDictionary implements [store.RawCatalog]; use [store.DropDictionary]. The file does
// not shrink, but uses the room again.
func (db *DB) RawDropDictionary(ctx context.Context, name string) error {
	a := addressOf(dictionaryKind, name)
	return db.drop(ctx, a, address{a.key, true})
}

// RawDropMap implements [store.RawCatalog]; use [store.DropMap].
func (db *DB) RawDropMap(ctx context.Context, name string) error {
	return db.drop(ctx, addressOf(mapKind, name))
}

func (db *DB) drop(ctx context.Context, tables ...address) error {
	return db.update(ctx, maxGroup, func(tx *bolt.Tx) (changed bool, _ error) {
		for _, a := range tables {
			dropped, err := a.drop(tx)
			changed = changed || dropped
			if err != nil {
				return true, err
			}
			db.tails.forgetOne(a)
		}
		if !changed {
			return false, store.ErrNotFound
		}
		return true, nil
	})
}

// draft is a dictionary in the staged bucket.
type draft struct{ *dictionary }

// RawDraft implements [store.RawRestorer]; use [store.RestoreDictionary].
func (db *DB) RawDraft(ctx context.Context, name string, partitions int) (store.RawDraft, error) {
	if err := db.checkPartitions(partitions); err != nil {
		return nil, err
	}
	final := addressOf(dictionaryKind, name)
	d := &dictionary{handle: handle{db: db, address: address{final.key, true}}}
	err := db.update(ctx, maxGroup, func(tx *bolt.Tx) (_ bool, err error) {
		if final.bucket(tx) != nil {
			return false, store.ErrExists
		}
		if _, err = d.drop(tx); err == nil {
			d.born, err = d.create(tx, name)
		}
		return true, err
	})
	if err != nil {
		return nil, err
	}
	return draft{d}, nil
}

func (d draft) Publish(ctx context.Context) error {
	if err := d.db.index(ctx, d.address); err != nil {
		return err
	}
	// The weight keeps the commit to itself, since bbolt moves a bucket as it was last committed.
	return d.update(ctx, maxGroup+1, func(t table) (bool, error) {
		tx, final := t.bucket.Tx(), address{key: d.key}
		if final.bucket(tx) != nil {
			return false, store.ErrExists
		}
		return true, d.parent(tx).MoveBucket([]byte(d.key), final.parent(tx))
	})
}

func (d draft) Discard(ctx context.Context) error {
	return d.db.update(ctx, maxGroup, func(tx *bolt.Tx) (bool, error) {
		if _, err := d.load(tx); errors.Is(err, store.ErrDataLost) { // a later restore has taken its place
			return false, nil
		}
		d.db.tails.forgetOne(d.address)
		return d.drop(tx)
	})
}
