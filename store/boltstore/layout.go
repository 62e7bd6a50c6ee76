//go:build !wasm

package boltstore

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/cespare/xxhash/v2"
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

	plainTag  = 0
	hashedTag = 1
	maxPlain  = 512 // far below bbolt's limit, since long keys make a deep tree
	sumSize   = 4
)

// sideBuckets names a table's two directions, indexed by store.Side.
var sideBuckets = [2][]byte{[]byte("forward"), []byte("reverse")}

// keyOf fits any string to bbolt, which takes no empty key and no long one.
func keyOf(s string) []byte {
	if len(s) > maxPlain {
		sum := sha256.Sum256([]byte(s))
		return append([]byte{hashedTag}, sum[:]...)
	}
	return append(append(make([]byte, 0, 1+len(s)), plainTag), s...)
}

func number(n uint64) []byte { return binary.BigEndian.AppendUint64(nil, n) }

// checksum covers a record's key and payload; bbolt checks only its meta pages.
func checksum(key, payload []byte) uint32 {
	return uint32(xxhash.Sum64(key)) + 3*uint32(xxhash.Sum64(payload))
}

func put[P string | []byte](b *bolt.Bucket, key []byte, payload P) error {
	record := append(make([]byte, 0, len(payload)+sumSize), payload...)
	return b.Put(key, binary.BigEndian.AppendUint32(record, checksum(key, record)))
}

// get returns a payload, which is good until the transaction ends.
func get(b *bolt.Bucket, key []byte) (payload []byte, found bool, err error) {
	record := b.Get(key)
	if record == nil {
		return nil, false, nil
	}
	payload, err = verify(key, record)
	return payload, err == nil, err
}

func verify(key, record []byte) (payload []byte, err error) {
	n := len(record) - sumSize
	if n < 0 || n > store.MaxSize || binary.BigEndian.Uint32(record[n:]) != checksum(key, record[:n]) {
		return nil, fmt.Errorf("%w: bad checksum at key %.40q", store.ErrCorrupt, key)
	}
	return record[:n], nil
}

func getNumber(b *bolt.Bucket, key []byte) (n uint64, found bool, err error) {
	payload, found, err := get(b, key)
	if !found {
		return 0, false, err
	}
	if len(payload) != 8 {
		return 0, false, fmt.Errorf("%w: no number at key %.40q", store.ErrCorrupt, key)
	}
	return binary.BigEndian.Uint64(payload), true, nil
}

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
		err = db.update(ctx, func(tx *bolt.Tx) (bool, error) { return createTable(tx, h.name) })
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
func (h handle) update(ctx context.Context, w func(table) (changed bool, err error)) error {
	return h.db.update(ctx, func(tx *bolt.Tx) (bool, error) {
		t, err := loadTable(tx, h.name)
		if err != nil {
			return false, err
		}
		return w(t)
	})
}

func (h handle) count(ctx context.Context) (n uint64, err error) {
	err = h.view(ctx, func(t table) error {
		n = t.count
		return nil
	})
	return n, err
}
