//go:build !wasm

package boltstore

import (
	"context"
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

func TestCallersShareACommit(t *testing.T) {
	db, err := Open(t.Context(), filepath.Join(t.TempDir(), "test.db"))
	st.Check(t, err)
	defer func() { st.Check(t, db.Close()) }()
	d, m := st.Dictionary(t, db, "d"), st.Map(t, db, "m")
	before := db.synced.Load()

	const callers = 50
	var waiting sync.WaitGroup
	waiting.Add(callers)
	parked := make(chan struct{})
	st.Together(t, callers+1, func(i int) error {
		if i == callers {
			return db.writes.Do(t.Context(), func(*bolt.Tx) (bool, error) {
				close(parked)
				waiting.Wait()
				return false, nil
			}, 1)
		}
		<-parked
		ctx, s := queued{t.Context(), sync.OnceFunc(waiting.Done)}, fmt.Sprint(i)
		if i%2 == 0 {
			return m.Insert(ctx, s, s)
		}
		_, err := d.Insert(ctx, s)
		return err
	})
	st.Equal(t, db.synced.Load()-before, 1)
	st.Equal(t, st.Len(t, d)+st.Len(t, m), callers)
}
