// Report runs the headline benchmarks in interleaved rounds, and prints each
// ratio with its spread and target. Run it from the bench directory, with nothing
// else running.
//
// With -page it runs the slow sections too, and rewrites that page's tables and
// charts. With -only it runs the sections, or the wider matrices, of that name.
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

	sections := slices.DeleteFunc(slices.Clone(headlines), func(s section) bool {
		return !wanted.MatchString(s.name) || s.slow && page == "" && only == ""
	})
	all := results{}
	for n := range rounds {
		for _, s := range sections {
			fmt.Fprintf(os.Stderr, "round %d of %d: %s\n", n+1, rounds, s.name)
			latest, err := r.run(s.cases(all[s.name]))
			if err != nil {
				return err
			}
			all[s.name] = append(all[s.name], latest)
		}
	}
	for _, s := range sections {
		fmt.Printf("\n%s\n\n%s", s.name, s.table(all[s.name]))
	}
	if page != "" {
		if err := all.publish(page); err != nil {
			return err
		}
	}
	for _, m := range matrices {
		onPage := page != "" && m.name == pageMatrix
		if !wanted.MatchString(m.name) || only == "" && !onPage {
			continue
		}
		fmt.Fprintln(os.Stderr, "once:", m.name)
		result, err := r.run(m.cases())
		if err != nil {
			return err
		}
		fmt.Printf("\n%s\n\n%s", m.name, m.table(result))
		if onPage {
			if err := rewrite(page, m.name, m.table(result)); err != nil {
				return err
			}
		}
	}
	return nil
}
