package main

import (
	"context"
	"slices"
	"sync"

	"github.com/tandem/tandem/cmd/tandem/internal/input"
	"github.com/tandem/tandem/cmd/tandem/internal/pipeline"
	"github.com/tandem/tandem/intern"
)

// tally is how often each token of an input comes.
type tally struct {
	index  intern.DupIndexer
	counts []int64 // by the index's ids
	lines  int64
	reader *input.Reader
}

// counted is one chunk's ids.
type counted struct {
	present []uint32 // of the forms that are not missing
	ids     []uint32 // of every form, or None
	times   []uint32 // how often each form comes
}

// count reads all the input. each, if not nil, sees the chunks in order.
func (t *tally) count(ctx context.Context, in *source, each func(p *split, ids []uint32)) (err error) {
	var prepare sync.Once
	// No figure depends on which id a token gets, so every core inserts.
	insert := func(p *piece[counted]) (err error) {
		// The index gets no room in advance, which would count as its memory.
		prepare.Do(func() { _ = in.large(&p.Chunk) && pipeline.PrepareHeap(pipeline.LargeIndex) })
		p.find(in.opts.Kind)
		c, forms := &p.state, p.without(in.missing)
		if c.present, err = t.index.InsertBatch(c.present[:0], forms); err != nil {
			return p.placed(slices.Index(p.Forms, forms[len(c.present)]), err)
		}
		c.ids = c.ids[:0]
		present := c.present
		for _, form := range p.Forms {
			if len(in.missing) > 0 && in.missing[form] {
				c.ids = append(c.ids, intern.None)
			} else {
				c.ids, present = append(c.ids, present[0]), present[1:]
			}
		}
		// Counting by form stays in this core's cache, and leaves the ordered stage one
		// addition for each form.
		c.times = append(c.times[:0], make([]uint32, len(p.Forms))...)
		for _, form := range p.Tokens {
			c.times[form]++
		}
		return p.failure
	}
	add := func(p *piece[counted]) error {
		n := t.index.Len()
		t.counts = slices.Grow(t.counts, n-len(t.counts))[:n]
		for form, id := range p.state.ids {
			if id != intern.None {
				t.counts[id] += int64(p.state.times[form])
			}
		}
		t.lines += int64(p.Lines())
		if p.Text[len(p.Text)-1] != '\n' && in.opts.OpenEnd {
			t.lines++
		}
		if each != nil {
			each(&p.split, p.state.ids)
		}
		return pipeline.CheckGrowth(n)
	}
	t.reader, err = process(ctx, in, pipeline.Parallel(insert), pipeline.Ordered(add))
	return err
}

// all yields each distinct token and its count.
func (t *tally) all(yield func(string, int64) bool) {
	for id, token := range t.index.All() {
		if !yield(token, t.counts[id]) {
			return
		}
	}
}
