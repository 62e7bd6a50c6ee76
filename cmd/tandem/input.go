package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"slices"

	"github.com/spf13/pflag"

	"github.com/tandem/tandem/cmd/tandem/internal/chunk"
	"github.com/tandem/tandem/cmd/tandem/internal/console"
	"github.com/tandem/tandem/cmd/tandem/internal/hugepages"
	"github.com/tandem/tandem/cmd/tandem/internal/pipeline"
	"github.com/tandem/tandem/cmd/tandem/internal/size"
	"github.com/tandem/tandem/cmd/tandem/internal/source"
	"github.com/tandem/tandem/cmd/tandem/internal/token"
	"github.com/tandem/tandem/cmd/tandem/internal/walk"
)

const maxJobs = 1024

// inputFlags are the flags of the commands that read paths.
type inputFlags struct {
	words, raw bool
	encoding   string
	maxToken   tokenLimit
	jobs       int
}

func (f *inputFlags) declareJobs(flags *pflag.FlagSet) {
	flags.IntVar(&f.jobs, "jobs", min(runtime.GOMAXPROCS(0), maxJobs), "use `N` cores")
}

// declareText declares the flags of the commands that read text.
func (f *inputFlags) declareText(flags *pflag.FlagSet) {
	f.maxToken = 64 << 20
	flags.BoolVar(&f.words, "words", false, "a token is a run between ASCII white space, not a line")
	flags.BoolVar(&f.raw, "raw", false, "split one input at LF, and touch nothing else")
	flags.StringVar(&f.encoding, "encoding", "", "convert from `NAME`, such as windows-1252 or shift_jis")
	flags.Var(&f.maxToken, "max-token", "refuse a token longer than `SIZE`")
	f.declareJobs(flags)
}

// tokenLimit is the value of --max-token.
type tokenLimit int

func (l *tokenLimit) Type() string   { return "size" }
func (l *tokenLimit) String() string { return size.Exact(int64(*l)) }

func (l *tokenLimit) Set(s string) error {
	n, err := size.Parse(s)
	if err == nil && (n < 1 || n > 1<<30) {
		return errors.New("the range is 1 B to 1 GiB")
	}
	*l = tokenLimit(n)
	return err
}

// input is the paths of a run, checked and not yet opened.
type input struct {
	con     *console.Console
	files   *walk.Walker
	opts    chunk.Options
	jobs    int
	tooLong string // advice about a token over the limit
	typed   bool   // a bar would overwrite what the user types
}

// text checks the flags and paths of a command that reads text.
func (f *inputFlags) text(con *console.Console, paths []string) (*input, error) {
	opts := chunk.Options{MaxToken: int(f.maxToken), Raw: f.raw}
	if f.raw && (f.words || f.encoding != "") {
		return nil, usagef("--raw cannot go with --words or --encoding")
	}
	if f.words {
		opts.Kind = token.Words
	}
	if f.encoding != "" {
		var err error
		if opts.Encoding, err = source.Lookup(f.encoding); err != nil {
			return nil, usagef("--encoding %q: %v", f.encoding, err)
		}
	}
	if !f.raw {
		opts.Invalid = func(place string) {
			con.Say("warning: " + place + ": invalid UTF-8 passes through unchanged; if this is text in another encoding, name it with --encoding")
		}
	}
	return f.input(con, paths, opts)
}

func (f *inputFlags) input(con *console.Console, paths []string, opts chunk.Options) (*input, error) {
	if f.jobs < 1 || f.jobs > maxJobs {
		return nil, usagef("--jobs %d: the range is 1 to %d", f.jobs, maxJobs)
	}
	if f.raw && len(paths) > 1 {
		return nil, usagef("--raw takes one input, not %d", len(paths))
	}
	files, err := walk.New(paths)
	if err != nil {
		return nil, err
	}
	if f.raw && !files.Single() {
		return nil, usagef("--raw takes one input, and %s is a directory", paths[0])
	}
	opts.OpenEnd = f.raw
	in := &input{con: con, files: files, opts: opts, jobs: f.jobs, tooLong: "--max-token raises it"}
	in.typed = (len(paths) == 0 || slices.Contains(paths, walk.Stdin)) && console.IsTerminal(os.Stdin)
	in.avoid(os.Stdout.Stat())
	in.avoid(os.Stderr.Stat())
	return in, nil
}

// prepare readies the heap for a large dictionary, and returns the number of new
// strings to make room for. Each time an index grows, every core waits for it.
// This costs a few milliseconds and a fixed amount of memory, so a run that is
// sure to be short goes without.
func (in *input) prepare() (room int) {
	if in.files.Below(4 << 20) {
		return 0
	}
	hugepages.Advise(128 << 20)
	return 1 << 20
}

// avoid keeps the run's output or dictionary, if it exists, out of the input.
func (in *input) avoid(info fs.FileInfo, err error) {
	if err == nil && info.Mode().IsRegular() {
		in.opts.Own = append(in.opts.Own, info)
	}
}

// piece is a chunk on its way through the stages, with a command's own state.
type piece[S any] struct {
	chunk.Chunk
	token.Splitter
	state S
}

// process takes all the input through the stages, and returns the used-up reader.
func process[S any](ctx context.Context, in *input, stages ...pipeline.Stage[piece[S]]) (*chunk.Reader, error) {
	reader := chunk.NewReader(in.files.Clone(), in.opts)
	if !in.typed {
		defer in.con.Progress(reader.BytesRead, in.files.Size)()
	}
	// Spare workers keep the cores busy while some wait for their turn or for a pipe.
	runtime.GOMAXPROCS(min(in.jobs, runtime.GOMAXPROCS(0)))
	next := func(p *piece[S]) error { return reader.Next(&p.Chunk) }
	err := pipeline.Run(ctx, 2*in.jobs, next, stages...)
	if errors.Is(err, chunk.ErrTooLong) {
		err = fmt.Errorf("%w; %s", err, in.tooLong)
	}
	return reader, err
}
