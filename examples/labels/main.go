// Labels counts samples by label in a metrics pipeline. Labels are interned under
// a limit, so that a flood of new ones cannot take all the memory; each flush
// drops the idle ones; and expvar shows the size.
//
//	go run ./examples/labels
package main

import (
	"expvar"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/tandem/tandem/intern"
)

const maxLabels = 1000

type pipeline struct {
	// Compacting changes the ids, so it needs a moment when nobody holds one.
	// Recording shares this lock, once for each batch.
	compacting sync.RWMutex
	labels     *intern.DupIndexer
	samples    [maxLabels]atomic.Int64 // dense ids index a plain array
	dropped    atomic.Int64
}

func newPipeline() *pipeline {
	return &pipeline{labels: intern.New(intern.WithMaxCount(maxLabels), intern.WithMaxBytes(64<<10))}
}

// record counts a sample for each label. The caller may reuse the bytes.
func (p *pipeline) record(labels [][]byte) {
	p.compacting.RLock()
	defer p.compacting.RUnlock()
	for len(labels) > 0 {
		ids, err := p.labels.InsertBatchBytes(nil, labels)
		for _, id := range ids {
			p.samples[id].Add(1)
		}
		labels = labels[len(ids):]
		if err != nil { // full: skip the new label; known ones still count
			p.dropped.Add(1)
			labels = labels[1:]
		}
	}
}

// flush emits the counts since the last flush, and forgets the labels with none.
func (p *pipeline) flush(emit func(label string, samples int64)) {
	p.compacting.Lock()
	defer p.compacting.Unlock()
	p.labels, _ = p.labels.Compact(func(id uint32, label string) bool {
		n := p.samples[id].Swap(0)
		if n > 0 {
			emit(label, n)
		}
		return n > 0
	})
}

type figures struct {
	intern.Stats
	Dropped int64
}

func (p *pipeline) figures() figures {
	p.compacting.RLock()
	defer p.compacting.RUnlock()
	return figures{p.labels.Stats(), p.dropped.Load()}
}

func main() {
	p := newPipeline()
	// A service that serves http.DefaultServeMux shows this at /debug/vars.
	expvar.Publish("labels", expvar.Func(func() any { return p.figures() }))
	simulate(p)
	fmt.Println("expvar:", expvar.Get("labels"))
}

func simulate(p *pipeline) {
	steady := [][]byte{[]byte(`method="GET"`), []byte(`code="200"`)}
	report := func(when string) {
		f := p.figures()
		fmt.Printf("%s: %d labels, %d samples dropped\n", when, f.Count, f.Dropped)
	}
	p.record(steady)
	for i := range 1500 {
		p.record([][]byte{fmt.Appendf(nil, `request="%d"`, i), steady[0]})
	}
	report("after a flood")
	p.flush(func(label string, samples int64) {
		if samples > 1 {
			fmt.Println(label, samples)
		}
	})
	p.record(steady)
	p.flush(func(label string, samples int64) { fmt.Println(label, samples) })
	report("after a quiet interval")
}
