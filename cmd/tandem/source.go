package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
	"github.com/tandem/tandem/cmd/tandem/internal/input"
	"github.com/tandem/tandem/cmd/tandem/internal/pipeline"
)

// source is the paths of a run, checked and not yet opened.
type source struct {
	con     *console.Console
	files   *input.Walker
	opts    input.Options
	missing map[string]bool // the tokens that have no id
	jobs    int
	tooLong string // advice about a token over the limit
	typed   bool   // a bar would overwrite what the user types
	reader  atomic.Pointer[input.Reader]
}

// source checks the flags and the paths.
func (f *inputFlags) source(con *console.Console, paths []string) (*source, error) {
	opts, err := f.options()
	if err != nil {
		return nil, err
	}
	if f.raw && len(paths) > 1 {
		return nil, usagef("--raw takes one input, not %d", len(paths))
	}
	files, err := input.Walk(paths)
	if err != nil {
		return nil, err
	}
	if f.raw && !files.Single() {
		return nil, usagef("--raw takes one input, and %s is a directory", paths[0])
	}
	if !f.raw {
		opts.Invalid = func(place string) {
			con.Say("warning: " + place + ": invalid UTF-8 passes through unchanged; if this is text in another encoding, name it with --encoding")
		}
		opts.StrayCR = func(place string) {
			con.Say("warning: " + place + ": a CR alone ends this line, though others end in LF; --lf-only takes it for text")
		}
	}
	in := &source{con: con, files: files, opts: opts, missing: map[string]bool{}, jobs: f.jobs, tooLong: "--max-token raises it"}
	for _, text := range f.missing {
		in.missing[text] = true
	}
	in.typed = (len(paths) == 0 || slices.Contains(paths, input.Stdin)) && console.IsTerminal(os.Stdin)
	in.avoid(os.Stdout.Stat())
	in.avoid(os.Stderr.Stat())
	return in, nil
}

// avoid keeps the run's output or dictionary, if it exists, out of the input.
func (in *source) avoid(info fs.FileInfo, err error) {
	if err == nil && info.Mode().IsRegular() {
		in.opts.Own = append(in.opts.Own, info)
	}
}

// large guesses from the first chunk whether the run is long enough to repay
// preparation. A pipe that carries bulk is full by then.
func (in *source) large(first *input.Chunk) bool {
	return len(first.Text) >= 4<<10 && !in.files.Below(4<<20)
}

// stuck reports whether the run has waited so long on a pipe that it may never go
// on. Input gets longer, since a sort or a query often has nothing to say for a while.
func (in *source) stuck() bool {
	reader := in.reader.Load()
	return in.con.Stalled() > 5*time.Second || reader != nil && reader.Stalled() > time.Minute
}

// process takes all the input through the stages, and returns the used-up reader.
func process[S any](ctx context.Context, in *source, stages ...pipeline.Stage[piece[S]]) (*input.Reader, error) {
	reader := input.NewReader(in.files.Clone(), in.opts)
	in.reader.Store(reader)
	if !in.typed {
		defer in.con.Progress(reader.BytesRead, in.files.Clone().Size)()
	}
	// Spare workers keep the cores busy while some wait for earlier chunks or for a pipe.
	runtime.GOMAXPROCS(min(in.jobs, runtime.GOMAXPROCS(0)))
	next := func(p *piece[S]) error { return reader.Next(&p.Chunk) }
	if in.opts.Table != nil { // the first stage has split the chunk
		warned := false
		stages = slices.Insert(stages, 1, pipeline.Ordered(func(p *piece[S]) error {
			if p.Wide >= 0 && p.Wide < len(p.Text) && !warned {
				in.con.Say("warning: " + p.PlaceAt(p.Wide) + ": the row has more cells than the header; a cell that holds the separator must be quoted")
				warned = true
			}
			return nil
		}))
	}
	err := pipeline.Run(ctx, 2*in.jobs, next, stages...)
	if errors.Is(err, input.ErrTooLong) {
		err = fmt.Errorf("%w; %s", err, in.tooLong)
	}
	return reader, err
}
