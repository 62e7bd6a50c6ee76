//go:build !wasm

package boltstore

import (
	"context"
	"errors"
	"fmt"

	bolt "go.etcd.io/bbolt"

	"github.com/tandem/tandem/store"
)

// The layout is described in docs/store-formats.md.
const (
	version    = "1"
	rootBucket = "tandem"
	versionKey = "version"
	countKey   = "count"

	dictionaryKind = 'd'
	mapKind        = 'm'
)

// sideBuckets names a table's two directions, indexed by store.Side.
var sideBuckets = [2][]byte{[]byte("forward"), []byte("reverse")}

func checkVersion(tx *bolt.Tx) error {
	root := tx.Bucket([]byte(rootBucket))
	if root == nil {
		return nil
	}
	switch v := root.Get([]byte(versionKey)); {
	case v == nil:
		return fmt.Errorf("%w: bucket %q has no version", store.ErrCorrupt, rootBucket)
	case string(v) != version:
		return fmt.Errorf("%w %.20q: this release reads version %s", store.ErrVersion, v, version)
	}
	return nil
}

// table is a dictionary or a map, within one transaction.
type table struct {
	bucket *bolt.Bucket
	sides  [2]*bolt.Bucket
	count  uint64
}

func loadTable(tx *bolt.Tx, name []byte) (t table, err error) {
	if root := tx.Bucket([]byte(rootBucket)); root != nil {
		t.bucket = root.Bucket(name)
	}
	if t.bucket == nil {
		return t, store.ErrNotFound
	}
	t.sides = [2]*bolt.Bucket{t.bucket.Bucket(sideBuckets[0]), t.bucket.Bucket(sideBuckets[1])}
	var found bool
	if t.count, found, err = getNumber(t.bucket, []byte(countKey)); err != nil {
		return t, err
	}
	if !found || t.sides[0] == nil || t.sides[1] == nil {
		return t, fmt.Errorf("%w: part of bucket %q is missing", store.ErrCorrupt, name)
	}
	return t, nil
}

func (t table) setCount(n uint64) error { return put(t.bucket, []byte(countKey), number(n)) }

func createTable(tx *bolt.Tx, name []byte) (changed bool, err error) {
	root, err := tx.CreateBucketIfNotExists([]byte(rootBucket))
	if err != nil || root.Bucket(name) != nil {
		return false, err
	}
	if err := root.Put([]byte(versionKey), []byte(version)); err != nil {
		return false, err
	}
	var t table
	if t.bucket, err = root.CreateBucket(name); err != nil {
		return false, err
	}
	for _, side := range sideBuckets {
		if _, err := t.bucket.CreateBucket(side); err != nil {
			return false, err
		}
	}
	return true, t.setCount(0)
}

// handle runs transactions on one table.
type handle struct {
	db   *DB
	name []byte
}

func (db *DB) openTable(ctx context.Context, kind byte, name string, readOnly bool) (handle, error) {
	h := handle{db, append([]byte{kind}, keyOf(name)...)}
	if db.readOnly && !readOnly {
		return h, db.wrap(fmt.Errorf("the file was %w", store.ErrReadOnly))
	}
	err := h.view(ctx, func(table) error { return nil })
	if errors.Is(err, store.ErrNotFound) && !readOnly {
		err = db.writes.Do(ctx, func(tx *bolt.Tx) (bool, error) { return createTable(tx, h.name) }, 1)
	}
	return h, err
}

func (h handle) view(ctx context.Context, read func(table) error) error {
	return h.db.view(ctx, func(tx *bolt.Tx) error {
		t, err := loadTable(tx, h.name)
		if err != nil {
			return err
		}
		return read(t)
	})
}

// update may go on running w after it has returned an error.
func (h handle) update(ctx context.Context, records int, w func(table) (changed bool, err error)) error {
	return h.db.writes.Do(ctx, func(tx *bolt.Tx) (bool, error) {
		t, err := loadTable(tx, h.name)
		if err != nil {
			return false, err
		}
		return w(t)
	}, records)
}

func (h handle) count(ctx context.Context) (n uint64, err error) {
	err = h.view(ctx, func(t table) error {
		n = t.count
		return nil
	})
	return n, err
}
