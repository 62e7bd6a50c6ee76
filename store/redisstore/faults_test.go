package redisstore_test

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/internal/testonly/redistest"
	"github.com/tandem/tandem/store"
	st "github.com/tandem/tandem/store/internal/storetest"
	"github.com/tandem/tandem/store/redisstore"
)

func TestRestartWithSyncedLog(t *testing.T) {
	t.Parallel()
	s := redistest.Start(t, "--appendonly", "yes", "--appendfsync", "always")
	var ledger st.Ledger
	w := ledger.StartWriter(t, s.URL(), 2)
	for range 3 {
		w.Await(300)
		s.Restart()
	}
	w.AwaitRecovery()
	w.Kill()
	s.Restart()
	ledger.Verify(t, open(t, s.URL()))
}

func TestLostReply(t *testing.T) {
	t.Parallel()
	ctx, s := t.Context(), redistest.Start(t)
	proxy := redistest.StartProxy(t, s)
	db, direct := open(t, proxy.URL()), open(t, s.URL())

	// losing runs call, whose first reply is lost after meanwhile has run.
	losing := func(marker string, meanwhile func() error, call func()) {
		t.Helper()
		lost := make(chan error, 1)
		proxy.LoseReply(marker, func() { lost <- meanwhile() })
		call()
		st.Equal(t, len(lost), 1)
		st.Check(t, <-lost)
	}
	nothing := func() error { return nil }

	d, rival := st.Dictionary(t, db, "d"), st.Dictionary(t, direct, "d")
	losing("apple", func() error {
		id, err := rival.Insert(ctx, "cherry")
		if err == nil && id != 2 {
			err = fmt.Errorf("the first try bound %d strings", id)
		}
		return err
	}, func() { st.Same(t, st.Insert(t, d, "apple", "banana"), []uint64{0, 1}) })
	st.Equal(t, st.Len(t, d), 3)

	m, other := st.Map(t, db, "m"), st.Map(t, direct, "m")
	losing("key", nothing, func() { st.Check(t, m.Insert(ctx, "key", "1")) })
	losing("key", nothing, func() { st.Is(t, m.Insert(ctx, "key", "1"), bimap.ErrDuplicateKey) })

	// A retry must not undo what another client did in between.
	losing("key", func() error { return other.Put(ctx, "key", "3") }, func() { st.Check(t, m.Put(ctx, "key", "2")) })
	st.MapHolds(t, m, map[string]string{"key": "3"})
	losing("key", func() error { return other.Insert(ctx, "key", "4") }, func() {
		st.Equal(t, fmt.Sprintln(m.Delete(ctx, "key")), "3 true <nil>\n")
	})
	st.MapHolds(t, m, map[string]string{"key": "4"})
	losing("key", nothing, func() {
		st.Equal(t, fmt.Sprintln(m.DeleteBatch(ctx, []string{"key", "absent"})), "1 <nil>\n")
	})
}

func TestDroppedConnections(t *testing.T) {
	t.Parallel()
	s := redistest.Start(t)
	var ledger st.Ledger
	w := ledger.StartWriter(t, s.URL(), 3)
	for range 30 {
		w.Await(100)
		s.Do("client", "kill", "type", "normal")
		s.Do("script", "flush")
	}
	w.AwaitRecovery()
	w.Kill()
	ledger.Verify(t, open(t, s.URL()))
}

func TestServerDown(t *testing.T) {
	t.Parallel()
	s := redistest.Start(t)
	d := st.Dictionary(t, open(t, s.URL()), "d")
	st.Insert(t, d, "cached")
	s.Kill()
	st.Same(t, st.Insert(t, d, "cached"), []uint64{0})

	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	_, err := d.Insert(ctx, "new")
	st.Is(t, err, context.DeadlineExceeded)
	_, err = redisstore.Open(t.Context(), s.URL())
	st.Says(t, err, s.Addr)
}

func TestSilentServer(t *testing.T) {
	t.Parallel()
	s := redistest.Start(t)
	db := open(t, s.URL())
	m := st.Map(t, db, "m")
	s.Do("client", "pause", time.Hour.Milliseconds(), "write")
	blocked := func(n string) {
		redistest.Eventually(t, "a write is blocked", func() bool { return s.Info("blocked_clients") == n })
	}

	ctx, cancel := context.WithCancel(t.Context())
	result := make(chan error)
	go func() { result <- m.Put(ctx, "a", "1") }()
	blocked("1")
	cancel()
	st.Is(t, <-result, context.Canceled)

	go func() { result <- m.Put(t.Context(), "b", "2") }()
	blocked("2")
	st.Check(t, db.Close())
	st.Is(t, <-result, store.ErrClosed)
}

func TestOutOfMemory(t *testing.T) {
	t.Parallel()
	ctx, s := t.Context(), redistest.Start(t)
	db := open(t, s.URL())
	d, m := st.Dictionary(t, db, "d", st.Uncached), st.Map(t, db, "m")
	ids := st.Insert(t, d, "a")
	st.Check(t, errors.Join(m.Insert(ctx, "a", "1"), m.Insert(ctx, "b", "2")))

	s.Do("config", "set", "maxmemory", 1)
	_, err := d.Insert(ctx, "b")
	st.Says(t, err, "maxmemory")
	st.Says(t, m.Put(ctx, "a", "3"), "maxmemory")
	st.Same(t, st.Insert(t, d, "a"), ids)
	_, _, err = m.Delete(ctx, "b") // which is how to make room
	st.Check(t, err)
	st.MapHolds(t, m, map[string]string{"a": "1"})

	s.Do("config", "set", "maxmemory", 0)
	st.Same(t, st.Insert(t, d, "c", "b"), []uint64{1, 2})
}
