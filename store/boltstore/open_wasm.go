package boltstore

import (
	"context"
	"errors"
	"fmt"

	"github.com/tandem/tandem/store"
)

// DB is an open file, which WebAssembly cannot have.
type DB struct{ store.Backend }

// Open returns [errors.ErrUnsupported]: bbolt needs to map and lock its file.
func Open(_ context.Context, path string, _ ...Option) (*DB, error) {
	return nil, fmt.Errorf("boltstore: open %s: %w on WebAssembly", path, errors.ErrUnsupported)
}
