package store

import (
	"context"

	"github.com/tandem/tandem/bimap"
)

// Backend is a database of named dictionaries and named maps. A name is any
// string, and a dictionary and a map may have the same one.
//
// Programs pass a Backend to [OpenDictionary] and [OpenMap], and close it when
// they are done. Its other methods, and [RawDictionary], [RawMap], [Page] and
// [Side], matter only to those who write a back end. Every method of one must be
// safe for concurrent use, and must not keep a caller's slice after it returns.
type Backend interface {
	// RawDictionary opens a dictionary. If there is none it creates one, or with
	// readOnly returns ErrNotFound. A partitions of 0 means whatever it was
	// created with, or 1; any other number must match.
	RawDictionary(ctx context.Context, name string, partitions int, readOnly bool) (RawDictionary, error)
	// RawMap opens a map. If there is none it creates one, or with readOnly
	// returns ErrNotFound.
	RawMap(ctx context.Context, name string, readOnly bool) (RawMap, error)
	// Close releases the database. Later calls return ErrClosed.
	Close() error
}

// RawDictionary is a [Dictionary] as a back end provides it, without a cache.
// It reveals a binding only once that binding is stored.
type RawDictionary interface {
	// Insert returns the id of each string, binding the new ones in order. A
	// string may come more than once.
	Insert(ctx context.Context, ss []string) ([]uint64, error)
	// Lookup returns the id of each string, or None.
	Lookup(ctx context.Context, ss []string) ([]uint64, error)
	// Values returns the entries of those ids that are bound, in the order given.
	Values(ctx context.Context, ids []uint64) ([]Entry, error)
	// Len returns the number of strings, and one more than the highest id.
	Len(ctx context.Context) (n int64, end uint64, err error)
}

// Side is the side of a [RawMap] by which a call names a pair.
type Side int

// The two sides of a pair.
const (
	ByKey Side = iota
	ByValue
)

// RawMap is a [Map] as a back end provides it, over encoded keys and values.
// Each call is one transaction. With [ByValue], key and value trade places in
// a call's arguments and results.
type RawMap interface {
	// Get returns the value of key.
	Get(ctx context.Context, by Side, key string) (value string, found bool, err error)
	// Put binds key to value as [Map.Insert] does, or with rebind as [Map.Put]
	// does. It returns what stood in the way, which is nothing on success.
	Put(ctx context.Context, by Side, key, value string, rebind bool) (bimap.Overlap[string, string], error)
	// Delete removes the pairs of keys and counts them. Given a single key, it
	// also returns the value that the key had.
	Delete(ctx context.Context, by Side, keys []string) (n int, value string, err error)
	// Len returns the number of pairs.
	Len(ctx context.Context) (int64, error)
	// Scan returns up to limit pairs, or all if limit is 0, starting at a cursor:
	// "" or an earlier page's Next. Keys come in one fixed order.
	Scan(ctx context.Context, by Side, cursor string, limit int) (Page, error)
}

// Page is one step of [RawMap.Scan].
type Page struct {
	Pairs    []bimap.Pair[string, string]
	Next     string // "" after the last page
	Revision uint64 // differs between two pages if the map changed between them
}
