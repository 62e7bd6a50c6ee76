// Mutants shows that the schedule explorer can fail. It seeds one bug at a time
// in the lock-free protocols, by a build overlay that leaves the source as it is,
// and exits with 1 unless the explorer catches every one.
//
// Usage, from anywhere in the repository:
//
//	go run ./stress/mutants [-run regexp] [-search] [-v]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"slices"
	"sync"
	"time"
)

func main() {
	only := flag.String("run", "", "seed only the bugs whose names match this `regexp`")
	verbose := flag.Bool("v", false, "print the explorer's whole report of each")
	search := flag.Bool("search", false, "if a bug's own subtests miss it, try all the others")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, *only, *search, *verbose)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "mutants:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, only string, search, verbose bool) error {
	start := time.Now()
	pattern, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	chosen := slices.DeleteFunc(slices.Clone(mutants), func(m mutant) bool { return !pattern.MatchString(m.name) })
	if len(chosen) == 0 {
		return fmt.Errorf("no seeded bug matches %q", only)
	}
	l, err := newLab(ctx, search)
	if err != nil {
		return err
	}
	defer l.close()
	var stale []error
	for _, m := range chosen {
		_, err := m.apply(l.root)
		stale = append(stale, err)
	}
	if err := errors.Join(stale...); err != nil {
		return err
	}
	if err := l.control(chosen); err != nil {
		return err
	}

	var (
		wg     sync.WaitGroup
		mu     sync.Mutex
		missed []error
		slots  = make(chan struct{}, runtime.GOMAXPROCS(0))
	)
	for _, m := range chosen {
		slots <- struct{}{}
		wg.Add(1)
		go func() {
			defer func() { <-slots; wg.Done() }()
			report, err := l.hunt(m)
			mu.Lock()
			defer mu.Unlock()
			if err != nil {
				missed = append(missed, fmt.Errorf("%s: %w", m.name, err))
				fmt.Printf("MISSED  %s\n", m.name)
				return
			}
			fmt.Printf("caught  %-30s %s\n", m.name, summary(report))
			if verbose {
				fmt.Println(report)
			}
		}()
	}
	wg.Wait()
	if err := ctx.Err(); err != nil {
		return err
	}
	fmt.Printf("%d of %d seeded bugs caught in %v\n", len(chosen)-len(missed), len(chosen), time.Since(start).Round(time.Second))
	return errors.Join(missed...)
}
