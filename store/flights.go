package store

import (
	"context"
	"errors"

	"github.com/puzpuzpuz/xsync/v3"
)

// flights lets goroutines that miss the cache on one key share one request.
//
//  1. A key is in seats from before its request starts until after the answer
//     is in the cache, so a second request for it is rare, and harmless.
//  2. A goroutine finishes its own request before it waits for another's, so no
//     two wait for each other.
//  3. Only a binding or a back end's failure is shared. "Not there" may be older
//     than the waiter's call, a cancelled context is the sender's own, and a refusal
//     may be for another key of the batch. After those the waiter asks for itself.
type flights[K comparable, V any] struct {
	cached func(K) (V, bool)
	fetch  func(context.Context, []K) ([]V, error) // also fills the cache
	bound  func(V) bool
	seats  *xsync.MapOf[K, seat[V]]
}

func newSeats[K comparable, V any]() *xsync.MapOf[K, seat[V]] { return xsync.NewMapOf[K, seat[V]]() }

type flight[V any] struct {
	done      chan struct{}
	answers   []V
	err       error
	abandoned bool // for a reason of the sender's own
}

// seat is where a key's answer will be. Without a flight, it was in the cache.
type seat[V any] struct {
	flight *flight[V]
	index  int
}

// get returns the answer for each of keys, which may repeat.
func (t *flights[K, V]) get(ctx context.Context, keys []K) ([]V, error) {
	answers := make([]V, len(keys))
	own := &flight[V]{done: make(chan struct{}), abandoned: true}
	seats, ownKeys := t.board(own, keys, answers)
	if len(ownKeys) > 0 {
		if err := t.fly(ctx, own, ownKeys); err != nil {
			return nil, err
		}
	}

	var again misses[K]
	for i, s := range seats {
		f := s.flight
		if f == own {
			answers[i] = f.answers[s.index]
			continue
		} else if f == nil {
			continue
		}
		select {
		case <-f.done:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
		switch {
		case f.err != nil && !f.abandoned:
			return nil, f.err
		case f.abandoned || !t.bound(f.answers[s.index]):
			again.add(i, keys[i])
		default:
			answers[i] = f.answers[s.index]
		}
	}
	if len(again.keys) == 0 {
		return answers, nil
	}
	late, err := t.fetch(ctx, again.keys)
	for j, v := range late {
		answers[again.at[j]] = v
	}
	return answers, err
}

// board seats each key on a flight under way, or else on own.
func (t *flights[K, V]) board(own *flight[V], keys []K, answers []V) (seats []seat[V], ownKeys []K) {
	seats, ownKeys = make([]seat[V], len(keys)), make([]K, 0, len(keys))
	for i, k := range keys {
		var known bool
		if answers[i], known = t.cached(k); known {
			continue
		}
		if seats[i], known = t.seats.LoadOrStore(k, seat[V]{own, len(ownKeys)}); !known {
			ownKeys = append(ownKeys, k)
		}
	}
	return seats, ownKeys
}

func (t *flights[K, V]) fly(ctx context.Context, f *flight[V], keys []K) error {
	defer func() {
		for _, k := range keys {
			t.seats.Delete(k)
		}
		close(f.done)
	}()
	f.answers, f.err = t.fetch(ctx, keys)
	f.abandoned = ctx.Err() != nil && errors.Is(f.err, ctx.Err()) ||
		len(keys) > 1 && (errors.Is(f.err, ErrTooLarge) || errors.Is(f.err, ErrNoSpace))
	return f.err
}

// misses is the items of a batch that still need an answer, and their places in it.
type misses[K any] struct {
	at   []int
	keys []K
}

func (m *misses[K]) add(at int, key K) {
	m.at, m.keys = append(m.at, at), append(m.keys, key)
}
