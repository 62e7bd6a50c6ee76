// Package combine lets concurrent callers share one slow step, such as a commit
// or a round trip.
package combine

import (
	"context"
	"slices"
	"sync"
)

// Queue runs requests in groups, one group at a time. A lone request starts at
// once, and those that arrive while a group runs form the next, so no timer is
// needed. Groups run on a goroutine that lives only while there is work, which
// leaves each caller free to give up.
type Queue[R any] struct {
	run func([]R) error

	mu      sync.Mutex
	next    *group[R] // still open to callers
	running bool
}

type group[R any] struct {
	members []member[R]
	done    chan struct{}
	err     error
}

type member[R any] struct {
	ctx     context.Context
	request R
}

// New returns a queue that passes each group to run, in order of arrival.
func New[R any](run func([]R) error) *Queue[R] { return &Queue[R]{run: run} }

// Do waits until a group with r in it has run, and returns that group's error.
// If ctx ends first, r may still run, so after an error the caller must touch
// nothing that r points to.
func (q *Queue[R]) Do(ctx context.Context, r R) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	q.mu.Lock()
	if q.next == nil {
		q.next = &group[R]{done: make(chan struct{})}
	}
	g := q.next
	g.members = append(g.members, member[R]{ctx, r})
	if !q.running {
		q.running = true
		go q.drain()
	}
	q.mu.Unlock()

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

func (q *Queue[R]) drain() {
	for {
		q.mu.Lock()
		g := q.next
		q.next, q.running = nil, g != nil
		q.mu.Unlock()
		if g == nil {
			return
		}
		members := slices.DeleteFunc(g.members, func(m member[R]) bool { return m.ctx.Err() != nil })
		if len(members) > 0 {
			requests := make([]R, len(members))
			for i, m := range members {
				requests[i] = m.request
			}
			g.err = q.run(requests)
		}
		close(g.done)
	}
}
