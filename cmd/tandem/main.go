// Command tandem is a string interner for shell pipelines.
//
//	tandem encode --dict DICT [--words] [--jobs N] [PATH...]   text to ids; creates or extends DICT
//	tandem decode --dict DICT [PATH...]                        ids to text
//	tandem list   --dict DICT                                  id, tab, string
//	tandem stats  [--words] [--top N] [--json] [PATH...]       what interning would save
//
// Run tandem --help, or read docs/command.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
	"github.com/tandem/tandem/cmd/tandem/internal/interrupt"
)

const (
	exitFailure    = 1
	exitUsage      = 2
	exitClosedPipe = 141 // what a shell reports for SIGPIPE
)

// command is one of tandem's subcommands.
type command struct {
	name, synopsis, summary, details, examples string

	// setup declares the flags, and returns what to run once they are parsed.
	setup func(*pflag.FlagSet) action
}

type action func(ctx context.Context, con *console.Console, paths []string) error

var commands = []command{encodeCommand, decodeCommand, listCommand, statsCommand}

// usageError is a wrong call.
type usageError string

func (e usageError) Error() string { return string(e) }

func usagef(format string, args ...any) error { return usageError(fmt.Sprintf(format, args...)) }

func main() {
	con := console.New()
	err := interrupt.Run(func(ctx context.Context) error { return dispatch(ctx, con, os.Args[1:]) })
	if err == nil {
		err = con.Close()
	}
	var usage usageError
	switch {
	case err == nil:
	case errors.Is(err, console.ErrClosedPipe):
		os.Exit(exitClosedPipe)
	case errors.Is(err, context.Canceled):
		con.End("interrupted")
		os.Exit(exitFailure)
	case errors.As(err, &usage):
		con.End(err.Error())
		os.Exit(exitUsage)
	default:
		con.End(err.Error())
		os.Exit(exitFailure)
	}
}

func dispatch(ctx context.Context, con *console.Console, args []string) error {
	const choices = "encode, decode, list or stats; see tandem --help"
	if len(args) == 0 {
		return usagef("name a command: %s", choices)
	}
	switch args[0] {
	case "--version", "-version", "version":
		return write(con, version())
	case "--help", "-help", "-h", "help":
		if len(args) == 1 || strings.HasPrefix(args[1], "-") {
			return write(con, overview())
		}
		return dispatch(ctx, con, []string{args[1], "--help"})
	}
	for _, c := range commands {
		if c.name == args[0] {
			return c.run(ctx, con, args[1:])
		}
	}
	if strings.HasPrefix(args[0], "-") {
		return usagef("the command comes before its flags: %s", choices)
	}
	return usagef("unknown command %q: use %s", args[0], choices)
}

func (c command) run(ctx context.Context, con *console.Console, args []string) error {
	flags := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.SortFlags = false
	act := c.setup(flags)
	showVersion := flags.Bool("version", false, "print the version")

	err := flags.Parse(args)
	switch {
	case errors.Is(err, pflag.ErrHelp):
		return write(con, c.help(flags))
	case err != nil:
		err = usageError(err.Error())
	case *showVersion:
		return write(con, version())
	default:
		err = act(ctx, con, flags.Args())
	}
	if usage := usageError(""); errors.As(err, &usage) {
		return fmt.Errorf("%w; see tandem %s --help", err, c.name)
	}
	return err
}

func version() string {
	v := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		v = info.Main.Version
	}
	return fmt.Sprintf("tandem %s %s %s/%s\n", v, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

func write(w io.Writer, text string) error {
	_, err := io.WriteString(w, text)
	return err
}
