// Package interrupt lets a run clean up before a signal ends the process.
package interrupt

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// grace is how long a run has to clean up. It may be stuck on a full pipe.
const grace = 2 * time.Second

// Run calls f with a context that ends on SIGINT or SIGTERM. If f then succeeds
// all the same, so does Run. Otherwise the process dies of that signal, which is
// how a shell knows to stop its script too.
func Run(f func(context.Context) error) error {
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		if !signal.Ignored(s) { // as in a script's background job
			signal.Notify(signals, s)
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	result := make(chan error, 1)
	go func() { result <- f(ctx) }()

	var s os.Signal
	select {
	case err := <-result:
		signal.Stop(signals)
		return err
	case s = <-signals:
	}
	signal.Stop(signals) // so a second one ends the process at once
	cancel()
	select {
	case err := <-result:
		if err == nil {
			return nil
		}
	case <-time.After(grace):
	}
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(s) == nil {
		time.Sleep(grace) // another thread may be the one to receive it
	}
	return context.Canceled // Windows cannot send these signals
}
