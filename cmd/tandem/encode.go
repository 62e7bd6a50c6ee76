package main

import (
	"context"
	"fmt"
	"os"

	"github.com/spf13/pflag"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
	"github.com/tandem/tandem/cmd/tandem/internal/dict"
	"github.com/tandem/tandem/cmd/tandem/internal/idtext"
	"github.com/tandem/tandem/cmd/tandem/internal/pipeline"
	"github.com/tandem/tandem/intern"
)

var encodeCommand = command{
	name:     "encode",
	synopsis: "--dict DICT [--words] [--jobs N] [PATH...]",
	summary:  "turn text into ids, and create or extend DICT",
	details: `Prints a line of ids for each line of input. Ids follow first appearance,
whatever --jobs is, and those already in DICT never change. New ids are good only
if the exit status is 0.

` + pathHelp + "\n\n" + dictHelp,
	examples: `  tandem encode --dict words.dict --words book.txt > book.ids
  cut -d' ' -f7 access.log | tandem encode --dict bolt:urls.db
  tandem encode --dict redis://localhost:6379 --encoding windows-1252 names.txt`,
	setup: func(flags *pflag.FlagSet) action {
		var (
			where dictFlags
			text  inputFlags
		)
		where.declare(flags)
		text.declareText(flags)
		where.declarePartitions(flags)
		return func(ctx context.Context, con *console.Console, paths []string) error {
			spec, err := where.spec(con)
			if err != nil {
				return err
			}
			in, err := text.text(con, paths)
			if err != nil {
				return err
			}
			return encode(ctx, spec, in)
		}
	},
}

// encoded is one chunk's tokens on their way to becoming text.
type encoded struct {
	ids    []uint32 // the index's
	missed []string // tokens that the index lacked at the first look
	at     []int    // their places in ids
	fresh  []uint32 // their ids
	table  []uint64 // from the index's ids to the dictionary's; nil if they are the same
	stored []uint64
	out    []byte
}

// encode looks tokens up on every core, and inserts only the misses, in input
// order. A later chunk inserts nothing before its turn, so a lookup can find only
// the id that a serial run would.
func encode(ctx context.Context, spec dict.Spec, in *input) (err error) {
	w, err := spec.Extend(ctx)
	if err != nil {
		return err
	}
	defer closing(&err, w.Close)
	for _, path := range w.Files() {
		in.avoid(os.Stat(path))
	}
	index := w.Index()

	lookUp := func(p *piece[encoded]) error {
		e := &p.state
		e.ids, e.missed, e.at = e.ids[:0], e.missed[:0], e.at[:0]
		return p.Split(in.opts.Kind, p.Text, func(tokens []string) error {
			done := len(e.ids)
			e.ids = index.LookupBatch(e.ids, tokens)
			for i, id := range e.ids[done:] {
				if id == intern.None {
					e.missed, e.at = append(e.missed, tokens[i]), append(e.at, done+i)
				}
			}
			return nil
		})
	}
	insert := func(p *piece[encoded]) (err error) {
		e := &p.state
		if e.fresh, err = index.InsertBatch(e.fresh[:0], e.missed); err != nil {
			return fmt.Errorf("%s: %w", p.Place(p.LineOf(e.at[len(e.fresh)])), err)
		}
		clear(e.missed) // they point into the chunk
		e.table, err = w.Publish(ctx)
		return err
	}
	emit := func(p *piece[encoded]) error {
		_, err := in.con.Write(p.state.out)
		return err
	}
	_, err = process(ctx, in, pipeline.Parallel(lookUp), pipeline.Ordered(insert), pipeline.Parallel(formatIDs), pipeline.Ordered(emit))
	if err != nil {
		return err
	}
	return w.Save(ctx)
}

func formatIDs(p *piece[encoded]) error {
	e := &p.state
	for i, at := range e.at {
		e.ids[at] = e.fresh[i]
	}
	if e.table == nil {
		e.out = idtext.Append(e.out[:0], e.ids, p.Ends, p.MidLine)
		return nil
	}
	e.stored = e.stored[:0]
	for _, id := range e.ids {
		e.stored = append(e.stored, e.table[id])
	}
	e.out = idtext.Append(e.out[:0], e.stored, p.Ends, p.MidLine)
	return nil
}
