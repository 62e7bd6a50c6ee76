package main

import (
	"context"
	"fmt"
	"os"
	"slices"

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
whatever --jobs is, and those already in DICT never change. New ids are good
only if the exit status is 0.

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

// encoded is one chunk's forms on their way to becoming ids.
type encoded struct {
	ids     []uint32 // the index's, or None
	missed  []string // the forms that had none at the first look
	fresh   []uint32 // their ids
	table   []uint64 // from the index's ids to the dictionary's; nil if they are the same
	printer idtext.Printer
	out     []byte
}

// encode looks tokens up on every core, and inserts only the misses, in input
// order. A later chunk inserts nothing before its turn, so a lookup can find only
// the id that a serial run would.
func encode(ctx context.Context, spec dict.Spec, in *input) (err error) {
	w, err := spec.Extend(ctx, in.prepare())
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
		p.Split(in.opts.Kind, p.Text)
		e.ids, e.missed = index.LookupBatch(e.ids[:0], p.Forms), e.missed[:0]
		for i, id := range e.ids {
			if id == intern.None {
				e.missed = append(e.missed, p.Forms[i])
			}
		}
		return nil
	}
	insert := func(p *piece[encoded]) (err error) {
		e := &p.state
		if e.fresh, err = index.InsertBatch(e.fresh[:0], e.missed); err != nil {
			return fmt.Errorf("%s: %w", p.Place(p.LineOf(slices.Index(p.Forms, e.missed[len(e.fresh)]))), err)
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
	e.printer.Reset()
	fresh := e.fresh
	for _, id := range e.ids {
		if id == intern.None {
			id, fresh = fresh[0], fresh[1:]
		}
		if e.table == nil {
			e.printer.Add(uint64(id))
		} else {
			e.printer.Add(e.table[id])
		}
	}
	e.out = e.printer.Append(e.out[:0], p.Tokens, p.Ends, p.MidLine)
	return nil
}
