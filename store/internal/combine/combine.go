// Package combine lets concurrent callers share one slow step, such as a commit
// or a round trip.
package combine

import (
	"context"
	"sync"
)

// Queue runs requests in groups, one group at a time. A lone request starts at
// once, and those that arrive while a group runs form the next, so no timer is
// needed. Groups run on a goroutine that lives only while there is work, which
// leaves each caller free to give up.
type Queue[R any] struct {
	run   func([]R) error
	limit int

	mu      sync.Mutex
	waiting []*group[R] // the last is still open to callers
	running bool
}

type group[R any] struct {
	members []member[R]
	weight  int
	done    chan struct{}
	err     error
}

type member[R any] struct {
	ctx     context.Context
	request R
}

// New returns a queue that passes each group to run, in order of arrival. A
// group weighs at most limit, unless it is a single request.
func New[R any](limit int, run func([]R) error) *Queue[R] {
	return &Queue[R]{run: run, limit: limit}
}

// Do waits until a group with r in it has run, and returns that group's error.
// If ctx ends first, r may still run, so after an error the caller must touch
// nothing that r points to.
func (q *Queue[R]) Do(ctx context.Context, r R, weight int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	g := q.join(member[R]{ctx, r}, weight)
	select {
	case <-g.done:
	case <-ctx.Done():
	}
	// Even if the group is done: drain leaves out a request whose context has ended.
	if err := ctx.Err(); err != nil {
		return err
	}
	return g.err
}

func (q *Queue[R]) join(m member[R], weight int) *group[R] {
	q.mu.Lock()
	defer q.mu.Unlock()
	if n := len(q.waiting); n == 0 || q.waiting[n-1].weight+weight > q.limit {
		q.waiting = append(q.waiting, &group[R]{done: make(chan struct{})})
	}
	g := q.waiting[len(q.waiting)-1]
	g.members, g.weight = append(g.members, m), g.weight+weight
	if !q.running {
		q.running = true
		go q.drain()
	}
	return g
}

func (q *Queue[R]) drain() {
	for g := q.next(); g != nil; g = q.next() {
		requests := make([]R, 0, len(g.members))
		for _, m := range g.members {
			if m.ctx.Err() == nil {
				requests = append(requests, m.request)
			}
		}
		if len(requests) > 0 {
			g.err = q.run(requests)
		}
		close(g.done)
	}
}

func (q *Queue[R]) next() *group[R] {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.running = len(q.waiting) > 0; !q.running {
		return nil
	}
	g := q.waiting[0]
	q.waiting[0], q.waiting = nil, q.waiting[1:]
	return g
}
