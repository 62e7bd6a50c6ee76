package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
	"github.com/tandem/tandem/cmd/tandem/internal/dict"
	"github.com/tandem/tandem/cmd/tandem/internal/pipeline"
	"github.com/tandem/tandem/cmd/tandem/internal/tokens"
	"github.com/tandem/tandem/store"
)

const (
	outputBuffer = 128 << 10
	maxIDText    = 64 << 10 // far beyond any id, so that most mistakes can be quoted
)

var decodeCommand = command{
	name:     "decode",
	synopsis: "--dict DICT [--csv --columns NAME,...] [PATH...]",
	summary:  "turn ids back into text",
	details: `Prints a line of strings, one space apart, for each line of ids, or a table with
strings in the chosen columns. It stops at an unknown id, and at a string that
would not read back as itself, such as a line that holds a line end.

` + pathHelp + "\n\n" + dictHelp,
	examples: `  tandem decode --dict places.dict --csv --columns from,to ids.csv
  tandem decode --dict words.dict book.ids
  echo 0 1 2 | tandem decode --dict bolt:urls.db
  tandem decode --dict blob.dict --raw blob.ids | cmp - blob`,
	setup: func(flags *pflag.FlagSet) action {
		var (
			where dictFlags
			ids   inputFlags
		)
		where.declare(flags)
		flags.BoolVar(&ids.raw, "raw", false, "undo encode --raw: allow CR in a string, add no last LF")
		escape := flags.Bool("escape-formulas", false, "put ' before a decoded cell that a spreadsheet would run")
		ids.declare(flags)
		return func(ctx context.Context, con *console.Console, paths []string) error {
			spec, err := where.spec(con)
			if err = cmp.Or(err, ids.checkWords("--missing", ids.missing...)); err != nil {
				return err
			}
			if *escape && !ids.csv && !ids.tsv {
				return usagef("--escape-formulas needs --csv or --tsv")
			}
			in, err := ids.source(con, paths)
			if err != nil {
				return err
			}
			if in.opts.Table == nil {
				// Ids are read as any text is, whatever their strings were made from.
				in.opts.Kind, in.opts.Raw, in.opts.LFOnly = tokens.Words, false, false
				in.opts.Invalid, in.opts.StrayCR = nil, nil
				in.opts.MaxToken, in.tooLong = maxIDText, "it cannot be an id"
			}
			return decode(ctx, spec, in, decoding{in.missing, ids.raw || ids.lfOnly, *escape})
		}
	},
}

// decoding is how ids become text.
type decoding struct {
	missing         map[string]bool
	allowCR, escape bool
}

// decoded is one chunk's forms on their way to becoming text.
type decoded struct {
	ids    []uint64 // of the forms that are not missing, as far as the first that is no id
	values []string // of those ids, as far as the first that is unknown
	texts  []string // what to print for each form
	kept   []bool   // for each form, whether it is missing
}

func decode(ctx context.Context, spec dict.Spec, in *source, how decoding) (err error) {
	r, err := read(ctx, spec, in)
	if err != nil {
		return err
	}
	defer closing(&err, r.Close)

	resolve := func(p *piece[decoded]) (err error) {
		d := &p.state
		p.find(tokens.Words)
		d.ids = d.ids[:0]
		for _, word := range p.without(how.missing) {
			id, err := strconv.ParseUint(word, 10, 64)
			if err != nil {
				break
			}
			d.ids = append(d.ids, id)
		}
		if d.values, err = r.Values(ctx, d.values[:0], d.ids); err != nil && !errors.Is(err, store.ErrUnknownID) {
			return err
		}
		if err := how.spell(&p.split, d); err != nil {
			p.stopAt(len(d.texts), err)
		}
		return nil
	}
	// The text of a few ids can be of any size, so it is never gathered in memory.
	out := bufio.NewWriterSize(in.con, outputBuffer)
	emit := func(p *piece[decoded]) error {
		if p.Layout != nil {
			writeRows(out, &p.split, &p.state)
		} else {
			writeLines(out, p.state.texts, p.Tokens, p.Ends, p.MidLine)
		}
		return cmp.Or(out.Flush(), p.failure)
	}
	_, err = process(ctx, in, pipeline.Parallel(resolve), pipeline.Ordered(emit))
	return err
}

// spell fills d.texts, and stops at a form that has no text that would read back as itself.
func (how decoding) spell(p *split, d *decoded) error {
	d.texts, d.kept = d.texts[:0], d.kept[:0]
	next := 0
	for _, form := range p.Forms {
		if len(how.missing) > 0 && how.missing[form] {
			d.texts, d.kept = append(d.texts, form), append(d.kept, true)
			continue
		} else if next == len(d.ids) {
			advice := "--missing TEXT lets it pass, and a table needs --csv --columns"
			if p.Layout != nil {
				advice = "--missing TEXT lets it pass"
			}
			return fmt.Errorf("not an id: %s; %s", console.Short(form, 40), advice)
		} else if next == len(d.values) {
			return fmt.Errorf("unknown id %d", d.ids[next])
		}
		text, fault := how.text(p.Layout, d.values[next])
		if fault != "" {
			return fmt.Errorf("the string of id %d holds %s", d.ids[next], fault)
		}
		d.texts, d.kept, next = append(d.texts, text), append(d.kept, false), next+1
	}
	return nil
}

func (how decoding) text(table *tokens.Layout, value string) (text, fault string) {
	if how.escape {
		value = tokens.EscapeFormula(value)
	}
	switch {
	case table != nil:
		if cell, ok := table.Cell(value); ok {
			return cell, ""
		}
		return "", "a tab, a line end or a byte-order mark that TSV cannot; --csv --delimiter tab quotes it"
	case strings.Contains(value, "\n"):
		return "", "a line end (LF); tandem list shows it"
	case !how.allowCR && strings.Contains(value, "\r"):
		return "", "a line end (CR); --lf-only or --raw allows it"
	}
	return value, ""
}

// writeRows leaves any error for out.Flush to report.
func writeRows(out *bufio.Writer, p *split, d *decoded) {
	done := uint32(0)
	for i, form := range p.Tokens {
		if !d.kept[form] {
			_, _ = out.Write(p.AppendBetween(out.AvailableBuffer(), p.Text, done, p.Cells[i].Start))
			_, _ = out.WriteString(d.texts[form])
			done = p.Cells[i].End
		}
	}
	_, _ = out.Write(p.AppendBetween(out.AvailableBuffer(), p.Text, done, uint32(len(p.Text))))
}

// writeLines leaves any error for out.Flush to report.
func writeLines(out *bufio.Writer, values []string, picks []uint32, ends []int32, midLine bool) {
	for i := 0; ; i++ {
		for ; len(ends) > 0 && int(ends[0]) == i; ends, midLine = ends[1:], false {
			_ = out.WriteByte('\n')
		}
		if i == len(picks) {
			return
		}
		if midLine {
			_ = out.WriteByte(' ')
		}
		_, _ = out.WriteString(values[picks[i]])
		midLine = true
	}
}
