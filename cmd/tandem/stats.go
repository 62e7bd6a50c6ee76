package main

import (
	"context"
	"fmt"
	"math/bits"
	"slices"
	"time"

	"github.com/spf13/pflag"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
	"github.com/tandem/tandem/cmd/tandem/internal/pipeline"
	"github.com/tandem/tandem/cmd/tandem/internal/summary"
	"github.com/tandem/tandem/intern"
)

var statsCommand = command{
	name:     "stats",
	synopsis: "[--words] [--top N] [--json] [PATH...]",
	summary:  "show what interning would save",
	details: `Interns the input in memory, and prints the number of tokens and of distinct
ones, their size before and after, the throughput, and the commonest tokens.

` + pathHelp,
	examples: `  tandem stats --words --top 20 src/
  tandem stats --json access.log.gz | jq .distinct`,
	setup: func(flags *pflag.FlagSet) action {
		var text inputFlags
		top := flags.Int("top", 10, "show the `N` commonest tokens")
		asJSON := flags.Bool("json", false, "print one JSON object")
		text.declareText(flags)
		return func(ctx context.Context, con *console.Console, paths []string) error {
			if *top < 0 {
				return usagef("--top %d is negative", *top)
			}
			in, err := text.text(con, paths)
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

func measure(ctx context.Context, in *input, top int) (summary.Summary, error) {
	type batch = piece[[]uint32]
	var (
		start  = time.Now()
		index  intern.DupIndexer
		counts []int64
		lines  int64
	)
	in.prepare() // but make no room, which would count as the interner's memory

	// No figure depends on which id a token gets, so every core inserts.
	insert := func(b *batch) (err error) {
		b.Split(in.opts.Kind, b.Text)
		if b.state, err = index.InsertBatch(b.state[:0], b.Forms); err != nil {
			return fmt.Errorf("%s: %w", b.Place(b.LineOf(len(b.state))), err)
		}
		return nil
	}
	count := func(b *batch) error {
		n := index.Len()
		counts = slices.Grow(counts, n-len(counts))[:n]
		for _, form := range b.Tokens {
			counts[b.state[form]]++
		}
		if lines += int64(len(b.Ends)); in.opts.Raw && b.Text[len(b.Text)-1] != '\n' {
			lines++
		}
		return nil
	}
	reader, err := process(ctx, in, pipeline.Parallel(insert), pipeline.Ordered(count))
	if err != nil {
		return summary.Summary{}, err
	}

	s := summary.Summary{
		Files: reader.Files(), InputBytes: reader.BytesRead(), Lines: lines, Distinct: int64(index.Len()),
		Jobs: in.jobs, Seconds: time.Since(start).Seconds(),
	}
	for id, token := range index.All() {
		s.Tokens += counts[id]
		s.BytesBefore += counts[id] * int64(len(token))
	}
	held := index.Stats()
	s.BytesAfter = held.TextBytes
	s.MemoryBefore, s.MemoryAfter = s.BytesBefore+stringHeader*s.Tokens, held.TotalBytes+idSize*s.Tokens
	s.Top = summary.Top(func(yield func(string, int64) bool) {
		for id, token := range index.All() {
			if !yield(token, counts[id]) {
				return
			}
		}
	}, top)
	return s, nil
}
