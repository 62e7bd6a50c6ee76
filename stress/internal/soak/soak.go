// Package soak drives the containers from real goroutines with data that proves
// itself, so that no history has to be kept and a run can last for hours.
//
// A scenario runs in rounds. In each, every goroutine makes a fixed number of
// calls drawn from the round's seed; then the books must balance.
package soak

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"
)

// Scenario is one kind of load, and the checks that go with it.
type Scenario struct {
	Name, About string
	// Goroutines is how many it starts unless told otherwise.
	Goroutines int
	// begin returns the function that plays each round.
	begin func() func(*round) error
}

// Options shapes one run of a scenario.
type Options struct {
	// Duration ends the run after the round in which it passes.
	Duration time.Duration
	// Goroutines overrides the scenario's number, unless it is 0.
	Goroutines int
	// Seed is the first round's. Each later round adds one.
	Seed uint64
	// RoundSize is about how many calls a round makes.
	RoundSize int
	// Patience is how long a round may take before its goroutines count as stuck.
	Patience time.Duration
	// Progress, if set, is called after each round.
	Progress func(Result)
}

// Result is how far a run got.
type Result struct {
	Goroutines, Rounds int
	// Operations counts the calls that the goroutines made on tandem's containers.
	Operations int64
	Elapsed    time.Duration
	// Seed is the last round's.
	Seed uint64
	// Note is anything else that the scenario has measured.
	Note string
}

// Run plays rounds until the time is up, or one finds a violation.
func (s Scenario) Run(o Options) (Result, error) {
	result, start := Result{Goroutines: o.Goroutines}, time.Now()
	play := sync.OnceValue(s.begin) // under the guard, like the rounds
	if result.Goroutines == 0 {
		result.Goroutines = s.Goroutines
	}
	for {
		result.Seed = o.Seed + uint64(result.Rounds)
		r := &round{seed: result.Seed, goroutines: result.Goroutines, each: max(o.RoundSize/result.Goroutines, 8), patience: o.Patience}
		err := guard(func() error { return play()(r) })
		result.Rounds++
		result.Operations += r.operations.Load()
		result.Elapsed, result.Note = time.Since(start), r.note
		if err != nil || result.Elapsed >= o.Duration {
			return result, err
		}
		if o.Progress != nil {
			o.Progress(result)
		}
	}
}

func guard(f func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic: %v\n%s", p, debug.Stack())
		}
	}()
	debug.SetPanicOnFault(true)
	return f()
}

type round struct {
	seed       uint64
	goroutines int
	each       int // steps for a goroutine
	patience   time.Duration
	operations atomic.Int64
	note       string
	workers    []*worker
}

// worker is one goroutine's own state. Nothing in it is shared during a round, as
// that would add ordering that could hide a fault.
type worker struct {
	*rand.Rand
	id    int
	calls int64
	books
}

var errStuck = errors.New("some goroutines never finished")

// race releases the goroutines together, and has each take its steps.
func (r *round) race(step func(w *worker, i int) error) error {
	var (
		wg    sync.WaitGroup
		first atomic.Pointer[error]
	)
	gate, done := make(chan struct{}), make(chan struct{})
	r.workers = make([]*worker, r.goroutines)
	for id := range r.workers {
		w := &worker{Rand: rand.New(rand.NewPCG(r.seed, uint64(id))), id: id}
		r.workers[id] = w
		wg.Add(1)
		go func() {
			defer wg.Done()
			<-gate
			if err := guard(func() error { return w.work(r.each, step) }); err != nil {
				first.CompareAndSwap(nil, &err)
			}
			r.operations.Add(w.calls)
		}()
	}
	go func() { wg.Wait(); close(done) }()
	close(gate)
	select {
	case <-done:
	case <-time.After(r.patience):
		stacks := make([]byte, 16<<10)
		err := fmt.Errorf("%w in %v:\n%s", errStuck, r.patience, stacks[:runtime.Stack(stacks, true)])
		first.CompareAndSwap(nil, &err)
	}
	if err := first.Load(); err != nil {
		return *err
	}
	return nil
}

func (w *worker) work(steps int, step func(*worker, int) error) error {
	for i := range steps {
		w.calls++
		if err := step(w, i); err != nil {
			return fmt.Errorf("goroutine %d, step %d: %w", w.id, i, err)
		}
		// Without this, a crowd on a few cores would run one after another.
		if w.IntN(64) == 0 {
			runtime.Gosched()
		}
	}
	return nil
}
