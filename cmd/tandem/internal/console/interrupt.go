package console

import (
	"context"
	"os"
	"os/signal"
	"time"
)

// grace is how long a run has to clean up. It may be stuck on a full pipe.
const grace = 2 * time.Second

// Interruptibly calls f with a context that ends on a signal that would stop the
// process. It returns that signal, unless f succeeds all the same.
func Interruptibly(f func(context.Context) error) (os.Signal, error) {
	signals := make(chan os.Signal, 1)
	for _, s := range stoppers {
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
		return nil, err
	case s = <-signals:
	}
	// Later signals are dropped, so that the run can still say what it leaves
	// behind: timeout(1) sends each one twice, to the process and to its group.
	cancel()
	select {
	case err := <-result:
		if err == nil {
			return nil, nil
		}
	case <-time.After(grace):
	}
	signal.Stop(signals)
	return s, nil
}
