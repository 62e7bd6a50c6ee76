package main

import (
	"cmp"
	"context"
	"os"
	"slices"
	"sync"

	"github.com/spf13/pflag"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
	"github.com/tandem/tandem/cmd/tandem/internal/dict"
	"github.com/tandem/tandem/cmd/tandem/internal/pipeline"
	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/store"
)

var encodeCommand = command{
	name:     "encode",
	synopsis: "--dict DICT [--words | --csv --columns NAME,...] [--lookup] [PATH...]",
	summary:  "turn lines, words or columns into ids, and create or extend DICT",
	details: `Prints a line of ids for each line of input, or a table with ids in the chosen
columns. Ids follow first appearance, whatever --jobs is, and those already in
DICT never change. New ids are good only if the exit status is 0.

` + pathHelp + "\n\n" + dictHelp,
	examples: `  tandem encode --dict places.dict --csv --columns from,to trips.csv.zst > ids.csv
  tandem encode --dict words.dict --words book.txt > book.ids
  tandem encode --dict vocab.dict --words --lookup --unknown -1 test.txt
  cut -d' ' -f7 access.log | tandem encode --dict bolt:urls.db
  tandem encode --dict redis://localhost:6379 --encoding windows-1252 names.txt`,
	setup: func(flags *pflag.FlagSet) action {
		var (
			where dictFlags
			text  inputFlags
		)
		where.declare(flags)
		lookup := flags.Bool("lookup", false, "never change DICT; a string that it lacks is an error")
		unknown := flags.String("unknown", "", "with --lookup, print `TEXT` for such a string instead")
		mustExist := flags.Bool("must-exist", false, "fail rather than create DICT")
		text.declareText(flags)
		where.declarePartitions(flags)
		return func(ctx context.Context, con *console.Console, paths []string) error {
			spec, err := where.spec(con)
			switch err = cmp.Or(err, text.checkWords("--missing", text.missing...), text.checkWords("--unknown", *unknown)); {
			case err != nil:
				return err
			case !flags.Changed("unknown"):
				unknown = nil
			case !*lookup:
				return usagef("--unknown needs --lookup")
			case *unknown == "" && text.words:
				return usagef("--unknown cannot be empty with --words, since the later ids would shift")
			}
			if *lookup && flags.Changed("partitions") {
				return usagef("--partitions cannot go with --lookup")
			}
			in, err := text.source(con, paths)
			if err != nil {
				return err
			}
			if *lookup {
				return lookUp(ctx, spec, in, unknown)
			}
			spec.MustExist, spec.Stuck = *mustExist, in.stuck
			return encode(ctx, spec, in)
		}
	},
}

// encoded is one chunk's forms on their way to becoming ids.
type encoded struct {
	unfound []string // the forms that the writer did not know
	ids     []uint32 // the index's for each of those, or None
	missed  []string // those that had none at the first look
	fresh   []uint32 // their ids
	table   []uint64 // from the index's ids to the dictionary's; nil if they wait for Save
	printed
}

// encode looks tokens up on every core, and inserts only the misses, in input
// order. A later chunk inserts nothing until the earlier ones have finished, so a lookup can
// find only the id that a serial run would.
func encode(ctx context.Context, spec dict.Spec, in *source) (err error) {
	w, err := spec.Extend(ctx)
	if err != nil {
		return err
	}
	defer closing(&err, w.Close)
	for _, path := range w.Files() {
		in.avoid(os.Stat(path))
	}
	var (
		index   *intern.DupIndexer
		prepare sync.Once
		known   = w.Known()
		format  = newFormatter(in, nil)
	)
	look := func(p *piece[encoded]) error {
		prepare.Do(func() {
			index = intern.New()
			// Each time an index grows, every core waits for it.
			if in.large(&p.Chunk) && pipeline.PrepareHeap(pipeline.LargeIndex) {
				index = intern.New(intern.WithCapacity(1 << 20))
			}
		})
		p.find(in.opts.Kind)
		e, forms := &p.state, p.without(in.missing)
		e.final = w.Find(e.final[:0], forms)
		if known > 0 {
			forms = pick(&e.unfound, forms, e.final, store.None)
		}
		e.ids = index.LookupBatch(e.ids[:0], forms)
		pick(&e.missed, forms, e.ids, intern.None)
		return nil
	}
	insert := func(p *piece[encoded]) (err error) {
		e := &p.state
		if e.fresh, err = index.InsertBatch(e.fresh[:0], e.missed); err != nil {
			return p.placed(slices.Index(p.Forms, e.missed[len(e.fresh)]), err)
		}
		clear(e.missed) // they point into the chunk
		clear(e.unfound)
		if e.table, err = w.Publish(ctx, index); err == nil && len(e.fresh) > 0 {
			err = pipeline.CheckGrowth(index.Len())
		}
		return err
	}
	spell := func(p *piece[encoded]) error {
		e := &p.state
		ids, fresh := e.ids, e.fresh
		for i, id := range e.final {
			if id != store.None {
				continue
			}
			local := ids[0]
			ids = ids[1:]
			if local == intern.None {
				local, fresh = fresh[0], fresh[1:]
			}
			e.final[i] = known + uint64(local)
			if e.table != nil {
				e.final[i] = e.table[local]
			}
		}
		format.print(&p.split, &e.printed)
		return nil
	}
	emit := func(p *piece[encoded]) (err error) {
		if p.state.table == nil && len(p.state.ids) > 0 {
			err = in.con.WriteUnsaved(p.state.out)
		} else {
			_, err = in.con.Write(p.state.out)
		}
		return cmp.Or(err, p.failure)
	}
	_, err = process(ctx, in, pipeline.Parallel(look), pipeline.Ordered(insert), pipeline.Parallel(spell), pipeline.Ordered(emit))
	if err == nil {
		err = w.Save(ctx)
	}
	if err == nil {
		in.con.Saved()
	}
	return err
}

// pick makes *dst the forms whose id is none, and returns it.
func pick[ID uint32 | uint64](dst *[]string, forms []string, ids []ID, none ID) []string {
	picked := (*dst)[:0]
	for i, id := range ids {
		if id == none {
			picked = append(picked, forms[i])
		}
	}
	*dst = picked
	return picked
}

// lookUp is encode for a dictionary that must not change.
func lookUp(ctx context.Context, spec dict.Spec, in *source, unknown *string) (err error) {
	r, err := read(ctx, spec, in)
	if err != nil {
		return err
	}
	defer closing(&err, r.Close)
	format := newFormatter(in, unknown)
	look := func(p *piece[printed]) (err error) {
		p.find(in.opts.Kind)
		if p.state.final, err = r.IDs(ctx, p.state.final[:0], p.without(in.missing)); err == nil {
			format.print(&p.split, &p.state)
		}
		return err
	}
	emit := func(p *piece[printed]) error {
		_, err := in.con.Write(p.state.out)
		return cmp.Or(err, p.failure)
	}
	_, err = process(ctx, in, pipeline.Parallel(look), pipeline.Ordered(emit))
	return err
}

// read opens a dictionary for a command that reads paths too.
func read(ctx context.Context, spec dict.Spec, in *source) (dict.Reader, error) {
	if spec.Kind != dict.Redis {
		in.avoid(os.Stat(spec.Where))
	}
	return spec.Read(ctx)
}
