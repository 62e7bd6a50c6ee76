// Package chunk cuts a sequence of files into pieces that hold whole tokens, and
// so can be worked on independently.
package chunk

import (
	"fmt"
	"slices"

	"github.com/tandem/tandem/cmd/tandem/internal/token"
)

// Chunk is a piece of the input, with every line end made an LF. It may hold
// many small files, or part of one long line.
type Chunk struct {
	Text []byte
	// MidLine is set if Text continues a line that has had a token already.
	MidLine bool

	lines   int // LFs so far
	origins []origin
}

// origin says where a chunk's lines come from, starting at one of them.
type origin struct {
	first int
	name  string
	line  int64
}

// Place returns "file:line" for the chunk's nth line, counting from 0.
func (c *Chunk) Place(n int) string {
	from := c.origins[0]
	for _, o := range c.origins {
		if o.first <= n {
			from = o
		}
	}
	return fmt.Sprintf("%s:%d", from.name, from.line+int64(n-from.first))
}

// from records the origin of the lines that come next.
func (c *Chunk) from(name string, line int64) {
	if n := len(c.origins); n > 0 && c.origins[n-1].first == c.lines {
		c.origins = c.origins[:n-1] // an empty file
	}
	c.origins = append(c.origins, origin{c.lines, name, line})
}

// room returns n bytes beyond the end of Text.
func (c *Chunk) room(n int) []byte {
	end := len(c.Text)
	if cap(c.Text)-end <= n+token.Slack { // and a last LF
		c.Text = slices.Grow(c.Text, max(n, end/2)+token.Slack+1)
	}
	return c.Text[end : end+n]
}
