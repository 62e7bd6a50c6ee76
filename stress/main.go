// Stress loads the map, the bimap and the interner from many goroutines, with
// data that shows any lost, doubled or half-made write.
//
//	go run ./stress [-scenario a,b] [-duration 30s] [-goroutines n] [-seed n]
//
// It exits with 1 at a violation, and prints the command that repeats the calls
// of that round; with 2 after a wrong call. The flag -h lists the scenarios.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/tandem/tandem/stress/internal/soak"
)

// maxGoroutines keeps a slip of the finger from using up all memory.
const maxGoroutines = 100_000

func main() {
	c := command{
		scenarios: soak.Scenarios, roundSize: 400_000,
		stdout: os.Stdout, stderr: os.Stderr, terminal: term.IsTerminal(int(os.Stderr.Fd())),
	}
	os.Exit(c.run(os.Args[1:]))
}

type command struct {
	scenarios      []soak.Scenario
	roundSize      int
	stdout, stderr io.Writer
	terminal       bool
}

func say(w io.Writer, format string, args ...any) { _, _ = fmt.Fprintf(w, format, args...) }

func (c command) run(args []string) (status int) {
	chosen, o, err := c.parse(args)
	if errors.Is(err, flag.ErrHelp) {
		return 0
	}
	if err != nil {
		say(c.stderr, "stress: %v; -h gives the usage\n", err)
		return 2
	}
	start, total := time.Now(), o.Duration
	var operations int64
	say(c.stdout, "seed %d\n%-13s %10s %14s %11s\n", o.Seed, "scenario", "goroutines", "operations", "per second")
	for i, s := range chosen {
		o.Duration = (total - time.Since(start)) / time.Duration(len(chosen)-i)
		result, err := c.watch(s, o)
		operations += result.Operations
		if err != nil {
			say(c.stderr, "VIOLATION in %s, round %d: %v\n", s.Name, result.Rounds, err)
			say(c.stderr, "replay (the same calls; the interleaving and the hashes vary): go run ./stress -scenario %s -goroutines %d -seed %d\n",
				s.Name, result.Goroutines, result.Seed)
			return 1
		}
		row := fmt.Sprintf("%-13s %10d %14d %11.0f  %s", s.Name, result.Goroutines, result.Operations,
			float64(result.Operations)/result.Elapsed.Seconds(), result.Note)
		say(c.stdout, "%s\n", strings.TrimSpace(row))
	}
	say(c.stdout, "no violation in %d operations, %v\n", operations, time.Since(start).Round(time.Second))
	return 0
}

func (c command) parse(args []string) (chosen []soak.Scenario, o soak.Options, err error) {
	o = soak.Options{RoundSize: c.roundSize, Patience: 2 * time.Minute}
	flags := flag.NewFlagSet("stress", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	names := flags.String("scenario", "all", "the `names` to run, with commas between")
	flags.DurationVar(&o.Duration, "duration", 30*time.Second, "the total time, shared among the scenarios; each runs at least one round")
	flags.IntVar(&o.Goroutines, "goroutines", 0, "how many to start (default: each scenario's own number)")
	flags.Uint64Var(&o.Seed, "seed", 0, "the seed of the first round (default: random)")
	switch err = flags.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		c.usage(flags)
	case err != nil:
	case flags.NArg() > 0:
		err = fmt.Errorf("unexpected argument %q", flags.Arg(0))
	case o.Duration < 0:
		err = errors.New("-duration is negative")
	case o.Goroutines < 0 || o.Goroutines > maxGoroutines:
		err = fmt.Errorf("-goroutines must be from 1 to %d", maxGoroutines)
	default:
		chosen, err = c.choose(*names)
	}
	if o.Seed == 0 {
		o.Seed = 1 + uint64(rand.Uint32())
	}
	return chosen, o, err
}

func (c command) usage(flags *flag.FlagSet) {
	say(c.stdout, "Usage: go run ./stress [flags]\n\n")
	flags.SetOutput(c.stdout)
	flags.PrintDefaults()
	say(c.stdout, "\nScenarios, with their goroutines:\n")
	for _, s := range c.scenarios {
		say(c.stdout, "  %-13s %4d  %s\n", s.Name, s.Goroutines, s.About)
	}
}

func (c command) choose(names string) (chosen []soak.Scenario, err error) {
	if names == "all" {
		return c.scenarios, nil
	}
	for name := range strings.SplitSeq(names, ",") {
		i := slices.IndexFunc(c.scenarios, func(s soak.Scenario) bool { return s.Name == strings.TrimSpace(name) })
		if i < 0 {
			return nil, fmt.Errorf("there is no scenario %q", name)
		}
		chosen = append(chosen, c.scenarios[i])
	}
	return chosen, nil
}

// watch runs s and shows its progress: in place on a terminal, else a line now
// and then.
func (c command) watch(s soak.Scenario, o soak.Options) (soak.Result, error) {
	const erase = "\r\x1b[K"
	var shown time.Duration
	o.Progress = func(r soak.Result) {
		line := fmt.Sprintf("%s: %v of %v, %d operations %s", s.Name, r.Elapsed.Round(time.Second), o.Duration.Round(time.Second), r.Operations, r.Note)
		line = strings.TrimSpace(line)
		if c.terminal {
			say(c.stderr, "%s%s", erase, line)
		} else if r.Elapsed-shown >= 10*time.Second {
			shown = r.Elapsed
			say(c.stderr, "%s\n", line)
		}
	}
	if c.terminal {
		defer say(c.stderr, erase)
	}
	return s.Run(o)
}
