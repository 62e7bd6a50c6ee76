package main

import (
	"fmt"
	"strconv"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
	"github.com/tandem/tandem/cmd/tandem/internal/tokens"
	"github.com/tandem/tandem/store"
)

// printed is one chunk's ids on their way to becoming text.
type printed struct {
	final   []uint64 // the dictionary's id, or store.None, for each form that is not missing
	printer tokens.Printer
	out     []byte
}

// formatter prints chunks with ids in place of their tokens.
type formatter struct {
	missing map[string]bool
	clashes map[uint64]bool // the ids that would read as a missing value
	unknown *string         // what stands for a string that has no id; nil if that is an error
}

func newFormatter(in *source, unknown *string) *formatter {
	f := &formatter{missing: in.missing, clashes: map[uint64]bool{}, unknown: unknown}
	for text := range in.missing {
		if id, err := strconv.ParseUint(text, 10, 63); err == nil && strconv.FormatUint(id, 10) == text {
			f.clashes[id] = true
		}
	}
	return f
}

// print fills to.out, as far as the first line at fault.
func (f *formatter) print(p *split, to *printed) {
	to.printer.Reset()
	if form, err := f.list(p, to); err != nil {
		p.stopAt(form, err)
	}
	to.out = p.print(to.out[:0], &to.printer)
}

// list gives the printer an entry for each form, or returns the first that cannot have one.
func (f *formatter) list(p *split, to *printed) (int, error) {
	ids := to.final
	for i, form := range p.Forms {
		if len(f.missing) > 0 && f.missing[form] {
			if p.Layout != nil {
				to.printer.AddKept()
			} else {
				to.printer.AddWord(form)
			}
			continue
		}
		id := ids[0]
		ids = ids[1:]
		switch {
		case len(f.clashes) > 0 && f.clashes[id]:
			return i, fmt.Errorf("the id of %s is %d, which would read as --missing %[2]d", console.Short(form, 60), id)
		case id != store.None:
			to.printer.Add(id)
		case f.unknown == nil:
			return i, fmt.Errorf("not in the dictionary: %s; --unknown TEXT stands in for such a string, and build --reserve keeps an id for it", console.Short(form, 60))
		case p.Layout != nil:
			cell, _ := p.Layout.Cell(*f.unknown) // the flag has been checked
			to.printer.AddWord(cell)
		default:
			to.printer.AddWord(*f.unknown)
		}
	}
	return 0, nil
}
