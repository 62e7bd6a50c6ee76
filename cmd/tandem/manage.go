package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
	"github.com/tandem/tandem/cmd/tandem/internal/dict"
	"github.com/tandem/tandem/cmd/tandem/internal/input"
)

var backupCommand = command{
	name:     "backup",
	synopsis: "--dict DICT",
	summary:  "write DICT, with its ids, to standard output",
	details: `Writes a stream with checksums that tandem restore reads. Others may use a Redis
dictionary meanwhile.

` + dictHelp,
	examples: `  tandem backup --dict bolt:urls.db | zstd > urls.backup.zst
  tandem backup --dict words.dict | tandem restore --dict redis://localhost:6379`,
	setup: func(flags *pflag.FlagSet) action {
		var where dictFlags
		where.declare(flags)
		return where.alone(func(ctx context.Context, con *console.Console, spec dict.Spec) error {
			if console.IsTerminal(os.Stdout) {
				return usagef("a backup is not text; send it to a file or a pipe")
			}
			r, err := spec.Read(ctx)
			if err != nil {
				return err
			}
			out := bufio.NewWriterSize(con, outputBuffer)
			return cmp.Or(r.Backup(ctx, out), out.Flush(), r.Close())
		})
	},
}

var restoreCommand = command{
	name:     "restore",
	synopsis: "--dict DICT [--skip N] [PATH]",
	summary:  "make a new DICT from a backup",
	details: `Reads a backup, compressed or not, from PATH or standard input. It refuses a DICT
that exists, and leaves none if the backup is cut short or altered.

` + dictHelp,
	examples: `  tandem restore --dict bolt:urls.db urls.backup.zst
  tandem restore --dict redis://localhost:6379 --skip 1000000 < urls.backup`,
	setup: func(flags *pflag.FlagSet) action {
		var where dictFlags
		where.declare(flags)
		skip := flags.Uint64("skip", 0, "retire the next `N` ids, which may have been given out since the backup")
		return func(ctx context.Context, con *console.Console, paths []string) error {
			spec, err := where.spec(con)
			switch {
			case err != nil:
				return err
			case len(paths) > 1:
				return usagef("restore takes one backup, not %d", len(paths))
			case *skip > 0 && spec.Kind == dict.File:
				return usagef("--skip needs a bolt: or Redis dictionary")
			}
			return restore(ctx, spec, input.File{Path: append(paths, input.Stdin)[0]}, *skip)
		}
	},
}

func restore(ctx context.Context, spec dict.Spec, from input.File, skip uint64) error {
	file, err := from.Open()
	if err != nil {
		return fmt.Errorf("%s: %w", from.Name(), console.Cause(err))
	}
	defer func() { _ = file.Close() }() // it was only read
	if console.IsTerminal(file) {
		return usagef("name a backup, or pipe one in")
	}
	backup, err := input.Unpack(file)
	if err != nil {
		return fmt.Errorf("%s: %w", from.Name(), console.Cause(err))
	}
	return spec.Restore(ctx, backup, skip)
}

var dropCommand = command{
	name:     "drop",
	synopsis: "--dict DICT [--yes]",
	summary:  "remove DICT for good",
	details: `Removes a dictionary file, or one dictionary from a database. Its ids then mean
nothing. It asks first at a terminal, and otherwise needs --yes.

` + dictHelp,
	examples: `  tandem drop --dict bolt:urls.db --name old --yes`,
	setup: func(flags *pflag.FlagSet) action {
		var where dictFlags
		where.declare(flags)
		yes := flags.Bool("yes", false, "do not ask")
		return where.alone(func(ctx context.Context, con *console.Console, spec dict.Spec) error {
			if *yes {
				return spec.Drop(ctx)
			}
			if !console.IsTerminal(os.Stdin) || !console.IsTerminal(os.Stderr) {
				return usagef("there is no terminal to ask at, so drop needs --yes")
			}
			if err := spec.CheckPresent(ctx); err != nil {
				return err
			}
			if !con.Confirm(fmt.Sprintf("remove %s for good?", spec)) {
				return errors.New("nothing was dropped")
			}
			return spec.Drop(ctx)
		})
	},
}

var namesCommand = command{
	name:     "names",
	synopsis: "--dict DICT",
	summary:  "print the names of the dictionaries in a database",
	details: `Prints each name that --name can take, sorted, and quoted as tandem list does. A
dictionary file holds one, named default.

` + dictHelp,
	examples: `  tandem names --dict redis://localhost:6379`,
	setup: func(flags *pflag.FlagSet) action {
		var where dictFlags
		where.declareDatabase(flags)
		return where.alone(func(ctx context.Context, con *console.Console, spec dict.Spec) error {
			names, err := spec.Names(ctx)
			if err != nil {
				return err
			}
			var out strings.Builder
			for _, name := range names {
				out.WriteString(console.Field(name) + "\n")
			}
			return write(con, out.String())
		})
	},
}
