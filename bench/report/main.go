// Report runs the headline benchmarks in interleaved rounds, and prints each
// ratio with its spread and target. Run it from the bench directory, with nothing
// else running.
//
// With -page it also runs the wider cases once, and rewrites that page's tables
// and charts.
package main

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
)

func main() {
	rounds := flag.Int("rounds", 3, "times to run each headline case")
	only := flag.String("only", "", "run only the sections whose name matches this `regexp`")
	page := flag.String("page", "", "Markdown `file` to rewrite")
	flag.Parse()
	if err := report(*rounds, *only, *page); err != nil {
		fmt.Fprintln(os.Stderr, "report:", err)
		os.Exit(1)
	}
}

func report(rounds int, only, page string) error {
	wanted, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	if rounds < 1 {
		return fmt.Errorf("-rounds is %d; it must be at least 1", rounds)
	}
	r, err := newRunner()
	if err != nil {
		return err
	}
	defer r.close()

	publish := func(name, table string) error {
		fmt.Printf("\n%s\n\n%s", name, table)
		if page == "" {
			return nil
		}
		return rewrite(page, name, table)
	}
	sections := slices.DeleteFunc(slices.Clone(headlines), func(s section) bool {
		return !wanted.MatchString(s.name) || s.slow && page == "" && only == ""
	})
	results := make([][]round, len(sections))
	for n := range rounds {
		for i, s := range sections {
			fmt.Fprintf(os.Stderr, "round %d of %d: %s\n", n+1, rounds, s.name)
			latest, err := r.run(s.cases(results[i]))
			if err != nil {
				return err
			}
			results[i] = append(results[i], latest)
		}
	}
	for i, s := range sections {
		if err := publish(s.name, s.table(results[i])); err != nil {
			return err
		}
		if page != "" && s.chart != "" {
			if err := os.WriteFile(chartPath(page, s.name), s.svg(results[i]), 0o644); err != nil {
				return err
			}
		}
	}
	for _, m := range matrices {
		if !wanted.MatchString(m.name) || page == "" && only == "" {
			continue
		}
		fmt.Fprintln(os.Stderr, "once:", m.name)
		result, err := r.run(m.cases())
		if err != nil {
			return err
		}
		if err := publish(m.name, m.table(result)); err != nil {
			return err
		}
	}
	return nil
}
