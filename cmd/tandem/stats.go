package main

import (
	"context"
	"fmt"
	"math/bits"
	"time"

	"github.com/spf13/pflag"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
)

var statsCommand = command{
	name:     "stats",
	synopsis: "[--words | --csv] [--top N] [--json] [PATH...]",
	summary:  "show what interning would save",
	details: `Interns the input in memory, and prints the number of tokens and of distinct
ones, their size before and after, the throughput, and the commonest tokens.
With --csv or --tsv it adds a line for each column, or for those in --columns.

` + pathHelp,
	examples: `  tandem stats --csv trips.csv.zst
  tandem stats --words --top 20 src/
  tandem stats --json access.log.gz | jq .distinct`,
	setup: func(flags *pflag.FlagSet) action {
		text := inputFlags{columnsOptional: true}
		top := flags.Int("top", 10, "show the `N` commonest tokens")
		asJSON := flags.Bool("json", false, "print one JSON object")
		text.declareText(flags)
		return func(ctx context.Context, con *console.Console, paths []string) error {
			if *top < 0 {
				return usagef("--top %d is negative", *top)
			}
			in, err := text.source(con, paths)
			if err != nil {
				return err
			}
			s, err := measure(ctx, in, *top)
			if err != nil {
				return err
			}
			out := s.Text()
			if *asJSON {
				if out, err = s.JSON(); err != nil {
					return err
				}
			}
			_, err = con.Write(out)
			return err
		}
	},
}

// Bytes that a program spends to refer to one token.
const (
	stringHeader = 2 * bits.UintSize / 8
	idSize       = 4
)

func measure(ctx context.Context, in *source, top int) (console.Summary, error) {
	var (
		start   = time.Now()
		t       tally
		columns = newColumnTally()
		each    func(*split, []uint32)
		passed  []error
	)
	if in.opts.Table != nil {
		each = columns.add
	}
	// A survey of a source tree should not end at its test data.
	in.opts.PassOver = func(err error) { passed = append(passed, err) }
	if err := t.count(ctx, in, each); err != nil {
		return console.Summary{}, err
	}
	if len(passed) > 0 {
		in.con.Say(fmt.Sprintf("warning: passed over what could not be unpacked, in %d of the files; the first is %v", len(passed), passed[0]))
	}

	s := console.Summary{
		Files: t.reader.Files(), InputBytes: t.reader.BytesRead(), Lines: t.lines, Distinct: int64(t.index.Len()),
		Jobs: in.jobs, Seconds: time.Since(start).Seconds(), Top: console.Top(t.all, top), Columns: columns.result(),
	}
	for token, n := range t.all {
		s.Tokens += n
		s.BytesBefore += n * int64(len(token))
	}
	held := t.index.Stats()
	s.BytesAfter = held.TextBytes
	s.MemoryBefore, s.MemoryAfter = s.BytesBefore+stringHeader*s.Tokens, held.TotalBytes+idSize*s.Tokens
	return s, nil
}
