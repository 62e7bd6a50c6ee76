//go:build !wasm

package boltstore

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"sync"
	"testing"

	bolt "go.etcd.io/bbolt"

	st "github.com/tandem/tandem/store/internal/storetest"
)

// queued is a context that tells when its call begins to wait.
type queued struct {
	context.Context
	signal func()
}

func (c queued) Done() <-chan struct{} {
	c.signal()
	return nil
}

// A commit whose last sync failed is visible, and was never counted as synced.
func TestUnsyncedCommitIsNeverShown(t *testing.T) {
	db, err := Open(t.Context(), filepath.Join(t.TempDir(), "test.db"))
	st.Check(t, err)
	defer func() { st.Check(t, db.Close()) }()
	d := st.Dictionary(t, db, "d", st.Uncached)
	st.Insert(t, d, "a")
	db.synced.Store(&stamp{})
	db.commitErr = errors.New("sync failed")

	_, _, err = d.Lookup(t.Context(), "a")
	st.Is(t, err, db.commitErr)
	_, err = d.Insert(t.Context(), "a")
	st.Is(t, err, db.commitErr)
}

func TestCallersShareACommit(t *testing.T) {
	db, err := Open(t.Context(), filepath.Join(t.TempDir(), "test.db"))
	st.Check(t, err)
	defer func() { st.Check(t, db.Close()) }()
	d, m := st.Dictionary(t, db, "d"), st.Map(t, db, "m")
	before := db.synced.Load().id

	const callers = 50
	var waiting sync.WaitGroup
	waiting.Add(callers)
	parked := make(chan struct{})
	st.Together(t, callers+1, func(i int) error {
		if i == callers {
			return db.update(t.Context(), 1, func(*bolt.Tx) (bool, error) {
				close(parked)
				waiting.Wait()
				return false, nil
			})
		}
		<-parked
		ctx, s := queued{t.Context(), sync.OnceFunc(waiting.Done)}, fmt.Sprint(i)
		if i%2 == 0 {
			return m.Insert(ctx, s, s)
		}
		_, err := d.Insert(ctx, s)
		return err
	})
	st.Equal(t, db.synced.Load().id-before, 1)
	st.Equal(t, st.Len(t, d)+st.Len(t, m), callers)
}
