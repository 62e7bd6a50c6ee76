package main

import (
	"bufio"
	"cmp"
	"context"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
	"github.com/tandem/tandem/cmd/tandem/internal/dict"
)

var listCommand = command{
	name:     "list",
	synopsis: "--dict DICT",
	summary:  "print each id and its string",
	details: `Prints an id, a tab and a string on each line, in order of id. A string that
holds a control character or starts with " is quoted as in Go.

` + dictHelp,
	examples: `  tandem list --dict words.dict | head
  tandem list --dict redis://localhost:6379 --name urls`,
	setup: func(flags *pflag.FlagSet) action {
		var where dictFlags
		where.declare(flags)
		return where.alone(list)
	},
}

func list(ctx context.Context, con *console.Console, spec dict.Spec) (err error) {
	r, err := spec.Read(ctx)
	if err != nil {
		return err
	}
	defer closing(&err, r.Close)

	out := bufio.NewWriterSize(con, outputBuffer)
	for entry, err := range r.All(ctx) {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return cmp.Or(out.Flush(), err)
		}
		// out keeps its first error, so the last write reports for all.
		_, _ = out.Write(append(strconv.AppendUint(out.AvailableBuffer(), entry.ID, 10), '\t'))
		_, _ = out.WriteString(console.Field(entry.Value))
		if err := out.WriteByte('\n'); err != nil {
			return err
		}
	}
	return out.Flush()
}
