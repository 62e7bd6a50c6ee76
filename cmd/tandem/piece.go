package main

import (
	"fmt"
	"slices"

	"github.com/tandem/tandem/cmd/tandem/internal/input"
	"github.com/tandem/tandem/cmd/tandem/internal/tokens"
)

// piece is a chunk on its way through the stages, with a command's own state.
type piece[S any] struct {
	split
	state S
}

// split is a chunk and its tokens.
type split struct {
	input.Chunk
	tokens.Splitter
	// failure is why the chunk stops short. It waits until the lines before it are out.
	failure error
	present []string
}

// find finds the tokens.
func (p *split) find(kind tokens.Kind) {
	p.failure = nil
	if p.Layout == nil {
		p.Split(kind, p.Text)
		return
	}
	end, fault := p.SplitTable(p.Layout, p.Text, p.Head)
	if fault != nil {
		p.failure = fmt.Errorf("%s: %w", p.PlaceAt(fault.At), fault)
	}
	p.Text = p.Text[:end]
}

// without returns the forms that are not missing.
func (p *split) without(missing map[string]bool) []string {
	if len(missing) == 0 {
		return p.Forms
	}
	p.present = slices.DeleteFunc(append(p.present[:0], p.Forms...), func(form string) bool { return missing[form] })
	return p.present
}

// placed gives err the file and line where a form first appears.
func (p *split) placed(form int, err error) error {
	if p.Layout == nil {
		return fmt.Errorf("%s: %w", p.Place(p.LineOf(form)), err)
	}
	return fmt.Errorf("%s: %w", p.PlaceAt(int(p.Cells[slices.Index(p.Tokens, uint32(form))].Start)), err)
}

// stopAt ends the chunk before the line or row where a form first appears. Later
// forms are then in no token.
func (p *split) stopAt(form int, err error) {
	p.failure = p.placed(form, err)
	n := 0 // the tokens that stay
	if p.Layout != nil {
		n = slices.Index(p.Tokens, uint32(form))
		end, _ := p.Layout.RowsEnd(p.Text[p.Head:p.Cells[n].Start], false)
		for p.Text = p.Text[:p.Head+end]; n > 0 && int(p.Cells[n-1].Start) >= len(p.Text); {
			n--
		}
	} else if p.Ends = p.Ends[:p.LineOf(form)]; len(p.Ends) > 0 {
		n = int(p.Ends[len(p.Ends)-1])
	}
	p.Tokens = p.Tokens[:n]
}

// print appends the chunk with the printer's entries in place of its tokens.
func (p *split) print(dst []byte, printer *tokens.Printer) []byte {
	if p.Layout != nil {
		return printer.AppendTable(dst, p.Text, &p.Splitter)
	}
	return printer.Append(dst, p.Tokens, p.Ends, p.MidLine)
}
