// Package dict gives the three kinds of dictionary one face.
package dict

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"regexp"
	"strings"
	"time"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/store"
)

// Kind is where a dictionary is kept.
type Kind int

// The kinds of dictionary.
const (
	File Kind = iota
	Bolt
	Redis
)

// Spec names a dictionary, and says how to open it.
type Spec struct {
	Kind  Kind
	Where string // a path, or a URL that may hold a password

	Name       string               // within a database
	Partitions int                  // 0 for as it is, or one if it is new
	Patience   time.Duration        // with a bbolt file that is in use
	Waiting    func(message string) // is told of a wait for another process
}

// A mistyped URL must not become the name of a file.
var urlLike = regexp.MustCompile(`(?i)^(rediss?:|[a-z][a-z0-9+.-]+://)`)

// Parse reads a path, bolt:PATH or a Redis URL.
func Parse(s string) (Spec, error) {
	scheme, rest, _ := strings.Cut(s, ":")
	switch scheme = strings.ToLower(scheme); {
	case scheme == "bolt" && len(s) > len(scheme):
		if rest == "" {
			return Spec{}, errors.New("bolt: needs a path after it")
		}
		return Spec{Kind: Bolt, Where: rest}, nil
	case (scheme == "redis" || scheme == "rediss") && strings.HasPrefix(rest, "//"):
		return Spec{Kind: Redis, Where: s}, nil
	case urlLike.MatchString(s):
		return Spec{}, errors.New("a URL must start with redis:// or rediss://")
	}
	return Spec{Kind: File, Where: s}, nil
}

// Writer extends a dictionary. A run puts its strings in the Index, and calls
// Publish before it shows an id.
type Writer interface {
	// Index holds the strings known so far.
	Index() *intern.DupIndexer
	// Publish returns the dictionary's id for each id of the Index, or nil if they
	// are the same. The caller may keep the table. Calls must not overlap.
	Publish(ctx context.Context) ([]uint64, error)
	// Save returns nil only if every published id is stored.
	Save(ctx context.Context) error
	// Files returns the paths of the files that the writer uses.
	Files() []string
	// Close releases the dictionary, and saves nothing.
	Close() error
}

// Reader reads a dictionary. It is safe for concurrent use.
type Reader interface {
	// Values appends the string of each id. At one that is unknown it returns
	// those before it, and store.ErrUnknownID.
	Values(ctx context.Context, dst []string, ids []uint64) ([]string, error)
	// All yields the entries in order of id.
	All(ctx context.Context) iter.Seq2[store.Entry, error]
	// Close releases the dictionary.
	Close() error
}

// Extend opens the dictionary for writing, with room in the Index for that many
// new strings. It need not exist.
func (s Spec) Extend(ctx context.Context, room int) (Writer, error) {
	if s.Kind == File {
		return extendFile(ctx, s, room)
	}
	// The Index is the cache, so the store needs none.
	db, err := s.openStore(ctx, false, store.WithPartitions(s.Partitions), store.WithCacheBytes(0))
	if err != nil {
		return nil, err
	}
	return &storeWriter{database: db, index: intern.New(intern.WithCapacity(room))}, nil
}

// Read opens a dictionary that exists, and never changes it.
func (s Spec) Read(ctx context.Context) (Reader, error) {
	if s.Kind == File {
		frozen, err := readFile(s.Where)
		if err != nil {
			return nil, err
		}
		return fileReader{frozen}, nil
	}
	db, err := s.openStore(ctx, true, store.WithReadOnly())
	if err != nil {
		return nil, err
	}
	return db, nil
}

func (s Spec) inUse() string { return fmt.Sprintf("%s is in use by another run; waiting", s.Where) }
