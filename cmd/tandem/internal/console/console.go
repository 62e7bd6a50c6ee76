// Package console owns standard output and standard error, so that results,
// messages and the progress bar never run into each other.
package console

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"sync"

	"golang.org/x/term"

	"github.com/tandem/tandem/cmd/tandem/internal/quote"
	"github.com/tandem/tandem/cmd/tandem/internal/walk"
)

// ErrClosedPipe reports that nobody reads standard output any more.
var ErrClosedPipe = errors.New("closed pipe")

// Console is safe for concurrent use.
type Console struct {
	out, err *os.File
	shared   bool // both are terminals

	mu      sync.Mutex
	drawn   int  // the width of the bar on the screen
	midLine bool // results stopped in the middle of the screen's line
	ended   bool
}

// New returns the console of this process.
func New() *Console {
	reportClosedPipes()
	return &Console{out: os.Stdout, err: os.Stderr, shared: IsTerminal(os.Stdout) && IsTerminal(os.Stderr)}
}

// IsTerminal reports whether f is a terminal.
func IsTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// Write writes results, unbuffered.
func (c *Console) Write(p []byte) (int, error) {
	if c.shared && len(p) > 0 {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.erase()
		c.midLine = p[len(p)-1] != '\n'
	}
	n, err := c.out.Write(p)
	return n, outputError(err)
}

// Close closes standard output. Some file systems report a full disk only then.
func (c *Console) Close() error { return outputError(c.out.Close()) }

func outputError(err error) error {
	switch {
	case err == nil:
		return nil
	case isClosedPipe(err):
		return ErrClosedPipe
	}
	return fmt.Errorf("standard output: %w", walk.Cause(err))
}

// Say prints a message on one line.
func (c *Console) Say(message string) { c.say(message, false) }

// End prints the message, unless it is empty, and nothing after it.
func (c *Console) End(message string) { c.say(message, true) }

// A URL given in the wrong place comes back in the message about it.
var credentials = regexp.MustCompile(`(?is)(://|rediss?:/?).*@`)

func (c *Console) say(message string, last bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	if !c.ended && message != "" {
		c.print("tandem: " + quote.Line(credentials.ReplaceAllString(message, "${1}xxxxx@")) + "\n")
	}
	c.ended = c.ended || last
}

func (c *Console) print(s string) {
	_, _ = c.err.WriteString(s) // there is nowhere left to report a failure
}
