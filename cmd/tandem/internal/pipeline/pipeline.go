// Package pipeline works on a sequence of items in parallel, with the results
// and the first error of a serial run.
//
//  1. A worker owns one item's memory, and takes each item through every stage.
//  2. Items enter an ordered stage one at a time, in sequence. Each has a gate
//     for each such stage, which the item before it opens on leaving.
//  3. The end is one more ordered stage. An item that fails opens no further
//     gates and waits there, so all before it finish and its error comes first.
package pipeline

import (
	"context"
	"errors"
	"io"
	"sync"
)

// Stage is one step of the work on an item.
type Stage[T any] struct {
	do      func(*T) error
	ordered bool
}

// Parallel is a stage that any number of items may be in.
func Parallel[T any](do func(*T) error) Stage[T] { return Stage[T]{do: do} }

// Ordered is a stage that items pass one at a time, in sequence.
func Ordered[T any](do func(*T) error) Stage[T] { return Stage[T]{do: do, ordered: true} }

// gates has a channel for each ordered stage, and last for the end.
type gates []chan struct{}

type run[T any] struct {
	ctx    context.Context
	stop   context.CancelCauseFunc
	stages []Stage[T]

	mu      sync.Mutex
	next    func(*T) error
	ended   bool
	entries gates // of the next item
}

// Run fills items with next, until that returns io.EOF, and takes each through
// the stages. At most workers items exist, and they are reused.
//
// On a failure, or when ctx ends, Run does not wait for calls under way: one may
// be blocked on a pipe for ever.
func Run[T any](ctx context.Context, workers int, next func(*T) error, stages ...Stage[T]) error {
	r := &run[T]{stages: stages, next: next}
	r.ctx, r.stop = context.WithCancelCause(ctx)
	defer r.stop(nil)
	r.entries = r.newGates()
	for _, gate := range r.entries {
		if gate != nil {
			close(gate)
		}
	}
	for range workers {
		go func() {
			for item := new(T); r.carry(item); {
			}
		}()
	}
	<-r.ctx.Done()
	if err := context.Cause(r.ctx); !errors.Is(err, errFinished) {
		return err
	}
	return nil
}

// errFinished keeps the end of the items apart from a stage's error that wraps io.EOF.
var errFinished = errors.New("finished")

func (r *run[T]) newGates() gates {
	g := make(gates, len(r.stages)+1)
	for i := range g {
		if i == len(r.stages) || r.stages[i].ordered {
			g[i] = make(chan struct{})
		}
	}
	return g
}

// take fills item, and returns its gates and its successor's: nil if no item is left.
func (r *run[T]) take(item *T) (own, successor gates, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.ended || r.ctx.Err() != nil {
		return nil, nil, nil
	}
	if err = r.next(item); errors.Is(err, io.EOF) {
		err = errFinished
	}
	own = r.entries
	r.entries, r.ended = r.newGates(), err != nil
	return own, r.entries, err
}

// carry takes one item from start to end, and reports whether to go on.
func (r *run[T]) carry(item *T) bool {
	own, successor, err := r.take(item)
	if own == nil {
		return false
	}
	for i := 0; err == nil && i < len(r.stages); i++ {
		stage := r.stages[i]
		if stage.ordered && !r.pass(own[i]) {
			return false
		}
		if err = stage.do(item); err == nil && stage.ordered {
			close(successor[i])
		}
	}
	end := len(r.stages)
	if !r.pass(own[end]) {
		return false
	}
	if err != nil {
		r.stop(err)
		return false
	}
	close(successor[end])
	return true
}

func (r *run[T]) pass(gate chan struct{}) bool {
	select {
	case <-gate:
	case <-r.ctx.Done():
	}
	return r.ctx.Err() == nil
}
