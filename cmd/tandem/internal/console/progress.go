package console

import (
	"fmt"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/term"
)

// Progress draws a bar until stop is called, if standard error is a terminal.
// It polls done, and calls total once, in the background; 0 means unknown.
func (c *Console) Progress(done, total func() int64) (stop func()) {
	if !IsTerminal(c.err) || os.Getenv("TERM") == "dumb" {
		return func() {}
	}
	var goal atomic.Int64
	go func() { goal.Store(total()) }()

	quit, gone := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(gone)
		start, ticker := time.Now(), time.NewTicker(100*time.Millisecond)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				if n := done(); n > 0 {
					c.draw(bar(n, goal.Load(), time.Since(start)))
				}
			case <-quit:
				c.Say("")
				return
			}
		}
	}()
	return func() {
		close(quit)
		<-gone
	}
}

func bar(done, total int64, elapsed time.Duration) string {
	rate := roundSize(int64(float64(done)/elapsed.Seconds())) + "/s"
	if total == 0 {
		return fmt.Sprintf("%s read  %s", roundSize(done), rate)
	}
	const width = 24
	share := min(float64(done)/float64(total), 1) // a file may grow
	return fmt.Sprintf("%3d%% [%-*s] %s of %s  %s",
		int(share*100), width, strings.Repeat("#", int(share*width)), roundSize(done), roundSize(total), rate)
}

// draw uses no escape sequences, which a Windows console may not know.
func (c *Console) draw(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ended || c.midLine {
		return
	}
	line = fmt.Sprintf("%-*s", c.drawn, line)
	if width, _, err := term.GetSize(int(c.err.Fd())); err == nil && width > 0 {
		line = line[:min(len(line), width-1)] // CR cannot take back a line that wrapped
	}
	c.print("\r" + line)
	c.drawn = len(line)
}

func (c *Console) erase() {
	if c.drawn > 0 {
		c.print("\r" + strings.Repeat(" ", c.drawn) + "\r")
		c.drawn = 0
	}
}
