package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tandem/tandem/cmd/tandem/internal/chunk"
	"github.com/tandem/tandem/cmd/tandem/internal/console"
	"github.com/tandem/tandem/cmd/tandem/internal/dict"
	"github.com/tandem/tandem/cmd/tandem/internal/pipeline"
	"github.com/tandem/tandem/cmd/tandem/internal/quote"
	"github.com/tandem/tandem/cmd/tandem/internal/token"
	"github.com/tandem/tandem/store"
)

const (
	outputBuffer = 128 << 10
	maxIDText    = 64 << 10 // far beyond any id, so that most mistakes can be quoted
)

var decodeCommand = command{
	name:     "decode",
	synopsis: "--dict DICT [PATH...]",
	summary:  "turn ids back into text",
	details: `Prints a line of strings, one space apart, for each line of ids. It stops at an
unknown id, and at a string that holds a line end.

` + pathHelp + "\n\n" + dictHelp,
	examples: `  tandem decode --dict words.dict book.ids
  echo 0 1 2 | tandem decode --dict bolt:urls.db
  tandem decode --dict blob.dict --raw blob.ids | cmp - blob`,
	setup: func(flags *pflag.FlagSet) action {
		var (
			where dictFlags
			ids   inputFlags
		)
		where.declare(flags)
		flags.BoolVar(&ids.raw, "raw", false, "undo encode --raw: allow CR in a string, add no last LF")
		ids.declareJobs(flags)
		return func(ctx context.Context, con *console.Console, paths []string) error {
			spec, err := where.spec(con)
			if err != nil {
				return err
			}
			in, err := ids.input(con, paths, chunk.Options{Kind: token.Words, MaxToken: maxIDText})
			if err != nil {
				return err
			}
			in.tooLong = "it cannot be an id"
			return decode(ctx, spec, in, ids.raw)
		}
	},
}

// decoded is one chunk's forms on their way to becoming text.
type decoded struct {
	ids     []uint64
	values  []string // as far as the first id at fault
	failure error    // why values stops short; it waits until the lines before it are out
}

func decode(ctx context.Context, spec dict.Spec, in *input, raw bool) (err error) {
	r, err := spec.Read(ctx)
	if err != nil {
		return err
	}
	defer closing(&err, r.Close)
	if spec.Kind != dict.Redis {
		in.avoid(os.Stat(spec.Where))
	}

	resolve := func(p *piece[decoded]) (err error) {
		d := &p.state
		p.Split(token.Words, p.Text)
		d.parse(p.Forms)
		if d.values, err = r.Values(ctx, d.values[:0], d.ids); errors.Is(err, store.ErrUnknownID) {
			d.failure = fmt.Errorf("unknown id %d", d.ids[len(d.values)])
		} else if err != nil {
			return err
		}
		d.refuseLineEnds(raw)
		return nil
	}
	// The text of a few ids can be of any size, so it is never gathered in memory.
	out := bufio.NewWriterSize(in.con, outputBuffer)
	emit := func(p *piece[decoded]) error {
		tokens, ends, failure := p.Tokens, p.Ends, p.state.failure
		if failure != nil {
			line := p.LineOf(len(p.state.values))
			failure = fmt.Errorf("%s: %w", p.Place(line), failure)
			if tokens, ends = tokens[:0], ends[:line]; line > 0 {
				tokens = tokens[:ends[line-1]]
			}
		}
		writeLines(out, p.state.values, tokens, ends, p.MidLine)
		return cmp.Or(out.Flush(), failure)
	}
	_, err = process(ctx, in, pipeline.Parallel(resolve), pipeline.Ordered(emit))
	return err
}

func (d *decoded) parse(words []string) {
	d.ids, d.failure = d.ids[:0], nil
	for _, word := range words {
		id, err := strconv.ParseUint(word, 10, 64)
		if err != nil {
			d.failure = fmt.Errorf("not an id: %s", quote.Short(word, 40))
			return
		}
		d.ids = append(d.ids, id)
	}
}

// refuseLineEnds cuts values short at a string that would not read back as itself.
func (d *decoded) refuseLineEnds(raw bool) {
	for i, s := range d.values {
		switch {
		case strings.Contains(s, "\n"):
			d.failure = fmt.Errorf("the string of id %d holds a line end (LF); tandem list shows it", d.ids[i])
		case !raw && strings.Contains(s, "\r"):
			d.failure = fmt.Errorf("the string of id %d holds a line end (CR); --raw allows it", d.ids[i])
		default:
			continue
		}
		d.values = d.values[:i]
		return
	}
}

// writeLines leaves any error for out.Flush to report.
func writeLines(out *bufio.Writer, values []string, tokens []uint32, ends []int32, midLine bool) {
	for i := 0; ; i++ {
		for ; len(ends) > 0 && int(ends[0]) == i; ends, midLine = ends[1:], false {
			_ = out.WriteByte('\n')
		}
		if i == len(tokens) {
			return
		}
		if midLine {
			_ = out.WriteByte(' ')
		}
		_, _ = out.WriteString(values[tokens[i]])
		midLine = true
	}
}
