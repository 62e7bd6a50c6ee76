package model

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/tandem/tandem/internal/base/atom"
)

// TakesKeyLock reports whether op is one of the Compute methods.
func (op Op) TakesKeyLock() bool {
	return op.Kind == Compute || op.Kind == ComputeIfPresent || op.Kind == ComputeIfAbsent || op.Kind == ComputeIfAbsentContext
}

func (op Op) during() {
	if op.During != nil {
		op.During()
	}
}

// canceller hands out a context until it is cancelled, and then another. So only a
// call that overlaps a Cancel can give up.
type canceller struct {
	current atomic.Pointer[cancellable]
	step    uint32
}

type cancellable struct {
	context.Context
	cancel func()
}

func newCanceller() *canceller {
	c := new(canceller)
	c.renew()
	return c
}

func (c *canceller) renew() *cancellable {
	ctx, cancel := context.WithCancel(context.Background())
	return c.current.Swap(&cancellable{ctx, cancel})
}

func (c *canceller) cancel() Result {
	atom.Add32(&c.step, 1) // so that the schedule explorer can choose the moment
	c.renew().cancel()
	return Result{}
}

// gaveUp is the result of a call whose context ended.
var gaveUp = Result{Value: None, List: []int{None}}

func endedBy(ctx context.Context, err error) bool { return err != nil && errors.Is(err, ctx.Err()) }

// mayGiveUp accepts gaveUp while the key is absent.
func mayGiveUp(s state, op Op, got Result) bool {
	if op.Inverse {
		s = s.inverse()
	}
	return op.Kind == ComputeIfAbsentContext && got.Equal(gaveUp) && s.get(op.Key) == None
}
