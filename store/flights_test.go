package store_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/tandem/tandem/store"
	st "github.com/tandem/tandem/store/internal/storetest"
)

// waiter is a context that tells when its call begins to wait.
type waiter struct {
	context.Context
	signal func()
}

func (c waiter) Done() <-chan struct{} {
	c.signal()
	return c.Context.Done()
}

const crowd = 8

// behindALeader holds back the answer to one call until a crowd of the same call
// is waiting, lets end decide the leader's fate, and returns the crowd's results.
func behindALeader(t *testing.T, db *tapped, call func(context.Context) string, end func(cancel func()) error) []string {
	var waiting, done sync.WaitGroup
	waiting.Add(crowd)
	var first atomic.Bool
	parked := make(chan struct{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	db.asked.Store(0)
	db.answered = func(context.Context) error {
		if !first.CompareAndSwap(false, true) {
			return nil
		}
		close(parked)
		waiting.Wait()
		return end(cancel)
	}
	done.Add(1)
	go func() {
		defer done.Done()
		defer func() { _ = recover() }()
		call(ctx)
	}()
	<-parked
	results := make([]string, crowd)
	st.Together(t, crowd, func(i int) error {
		results[i] = call(waiter{t.Context(), sync.OnceFunc(waiting.Done)})
		return nil
	})
	done.Wait()
	return results
}

func allAre(t *testing.T, results []string, want string) {
	t.Helper()
	for _, got := range results {
		st.Equal(t, got, want+"\n")
	}
}

func succeed(func()) error { return nil }

func TestMissesShareARequest(t *testing.T) {
	db := newBackend(t)
	d := st.Dictionary(t, db, "d", st.Uncached)
	for want, call := range []func(context.Context) string{
		func(ctx context.Context) string { return fmt.Sprintln(d.InsertBatch(ctx, nil, []string{"a", "a"})) },
		func(ctx context.Context) string { return fmt.Sprintln(d.Lookup(ctx, "a")) },
		func(ctx context.Context) string { return fmt.Sprintln(d.Value(ctx, 0)) },
	} {
		allAre(t, behindALeader(t, db, call, succeed), []string{"[0 0] <nil>", "0 true <nil>", "a true <nil>"}[want])
		st.Equal(t, db.asked.Load(), 1)
	}
}

func TestLeadersFate(t *testing.T) {
	for name, c := range map[string]struct {
		end  func(cancel func()) error
		want string
	}{
		"cancelled": {func(cancel func()) error { cancel(); return context.Canceled }, "[0] <nil>"},
		"panics":    {func(func()) error { panic("in the back end") }, "[0] <nil>"},
		"exits":     {func(func()) error { runtime.Goexit(); return nil }, "[0] <nil>"},
		"fails":     {func(func()) error { return errors.New("disk full") }, `[] store: dictionary "d": disk full`},
	} {
		t.Run(name, func(t *testing.T) {
			db := newBackend(t)
			d := st.Dictionary(t, db, "d")
			insert := func(ctx context.Context) string { return fmt.Sprintln(d.InsertBatch(ctx, nil, []string{"a"})) }
			allAre(t, behindALeader(t, db, insert, c.end), c.want)
			st.Same(t, st.Insert(t, d, "a", "b"), []uint64{0, 1})
		})
	}
}

func TestStaleMissIsNotShared(t *testing.T) {
	db := newBackend(t)
	d, other := st.Dictionary(t, db, "d"), st.Dictionary(t, db.Backend, "d")
	lookup := func(ctx context.Context) string { return fmt.Sprintln(d.Lookup(ctx, "a")) }
	bind := func(func()) error {
		_, err := other.Insert(t.Context(), "a")
		return err
	}
	allAre(t, behindALeader(t, db, lookup, bind), "0 true <nil>")
}

func TestWaiterCanGiveUp(t *testing.T) {
	db := newBackend(t)
	d := st.Dictionary(t, db, "d")
	db.answered = func(context.Context) error {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := d.Insert(waiter{ctx, cancel}, "a")
		st.Is(t, err, context.Canceled)
		return nil
	}
	st.Same(t, st.Insert(t, d, "a"), []uint64{0})
}

func TestAnswerInFlightDuringALossIsDropped(t *testing.T) {
	db := newBackend(t)
	d := st.Dictionary(t, db, "d")
	db.answered = func(ctx context.Context) error {
		db.answered = func(context.Context) error { return store.ErrDataLost }
		_, err := d.Insert(ctx, "b")
		st.Is(t, err, store.ErrDataLost)
		db.answered = nil
		return nil
	}
	for range 2 {
		_, err := d.Insert(t.Context(), "a")
		st.Is(t, err, store.ErrDataLost)
	}
}
