package store

import (
	"context"
	"errors"
	"sync/atomic"
	"time"
)

// checkInterval is the least time between two checks that the cache is still true.
const checkInterval = time.Second

// watch finds a loss of data even when every call is a cache hit, or reaches
// other partitions. A timer marks a check as due, and the next call starts it,
// so no call waits for one and an idle dictionary sends nothing.
type watch struct {
	due   atomic.Bool
	check func(context.Context) error
}

func (w *watch) arm() { time.AfterFunc(checkInterval, func() { w.due.Store(true) }) }

func (w *watch) poll() {
	if w.due.Load() {
		w.start()
	}
}

func (w *watch) start() {
	if !w.due.CompareAndSwap(true, false) {
		return
	}
	go func() {
		// Any other failure is for the next miss to report.
		if err := w.check(context.Background()); !errors.Is(err, ErrClosed) && !errors.Is(err, ErrDataLost) {
			w.arm()
		}
	}()
}
