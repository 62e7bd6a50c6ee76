//go:build !wasm

package boltstore

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"github.com/cespare/xxhash/v2"
	bolt "go.etcd.io/bbolt"

	"github.com/tandem/tandem/store"
)

// A record is a payload, its checksum and its key's checksum, because bbolt
// checks only its meta pages.
const (
	plainTag  = 0
	hashedTag = 1
	maxPlain  = 512 // far below bbolt's limit, since long keys make a deep tree
	sumSize   = 4
)

// keyOf fits any string to bbolt, which takes no empty key and no long one.
func keyOf(s string) []byte {
	if len(s) > maxPlain {
		sum := sha256.Sum256([]byte(s))
		return append([]byte{hashedTag}, sum[:]...)
	}
	return append(append(make([]byte, 0, 1+len(s)), plainTag), s...)
}

func number(n uint64) []byte { return binary.BigEndian.AppendUint64(nil, n) }

func checksum(data []byte) uint32 { return uint32(xxhash.Sum64(data)) }

func put[P string | []byte](b *bolt.Bucket, key []byte, payload P) error {
	record := append(make([]byte, 0, len(payload)+2*sumSize), payload...)
	record = binary.BigEndian.AppendUint32(record, checksum(record))
	return b.Put(key, binary.BigEndian.AppendUint32(record, checksum(key)))
}

// get returns a payload, which is good until the transaction ends.
//
// A search that a damaged key leads astray ends beside that key, or between keys
// that are out of order. So a miss checks both neighbours: taken on trust, it
// would give a string a second id.
func get(b *bolt.Bucket, key []byte) (payload []byte, found bool, err error) {
	c := b.Cursor()
	after, record := c.Seek(key)
	if bytes.Equal(after, key) {
		payload, err = verify(key, record)
		return payload, err == nil, err
	}
	if after != nil && (!keyIntact(after, record) || bytes.Compare(after, key) < 0) {
		return nil, false, damagedAt(after)
	}
	if before, record := c.Prev(); before != nil && (!keyIntact(before, record) || bytes.Compare(before, key) >= 0) {
		return nil, false, damagedAt(before)
	}
	return nil, false, nil
}

func keyIntact(key, record []byte) bool {
	return len(record) >= 2*sumSize && len(key) <= 1+maxPlain &&
		binary.BigEndian.Uint32(record[len(record)-sumSize:]) == checksum(key)
}

func verify(key, record []byte) (payload []byte, err error) {
	n := len(record) - 2*sumSize
	if !keyIntact(key, record) || n > store.MaxSize || binary.BigEndian.Uint32(record[n:]) != checksum(record[:n]) {
		return nil, damagedAt(key)
	}
	return record[:n], nil
}

func damagedAt(key []byte) error {
	return fmt.Errorf("%w at key %q", store.ErrCorrupt, key[:min(len(key), 40)])
}

func getString(b *bolt.Bucket, key []byte) (string, bool, error) {
	payload, found, err := get(b, key)
	return string(payload), found, err
}

func getNumber(b *bolt.Bucket, key []byte) (n uint64, found bool, err error) {
	payload, found, err := get(b, key)
	if !found {
		return 0, false, err
	}
	if len(payload) != 8 {
		return 0, false, damagedAt(key)
	}
	return binary.BigEndian.Uint64(payload), true, nil
}
