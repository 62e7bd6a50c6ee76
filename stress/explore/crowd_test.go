//go:build tandem_explore

package explore

import (
	"strconv"
	"testing"
	"unsafe"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/base/atom"
)

// interrupter counts the steps of one goroutine, and at one of them lets a crowd run.
type interrupter struct {
	steps, at int
	crowd     func()
}

func (s *interrupter) Step(bool) {
	s.steps++
	if s.steps == s.at {
		atom.Current = nil
		s.crowd()
		atom.Current = s
	}
}

func (*interrupter) Block(func() bool)             { panic("nothing here waits") }
func (*interrupter) Rank(p unsafe.Pointer) uintptr { return uintptr(p) }
func (*interrupter) Self() uint32                  { return 0 }

// Among thousands of goroutines, one that is preempted finds thousands of new ids when it
// runs again. It must not have to walk past them all.
func TestAPreemptedCallDoesNotPayForTheCrowd(t *testing.T) {
	const crowd, mostSteps = 2000, 500
	for name, call := range map[string]func(*intern.DupIndexer){
		"Insert":      func(d *intern.DupIndexer) { d.Insert("mine") },
		"InsertBatch": func(d *intern.DupIndexer) { _, _ = d.InsertBatch(nil, []string{"mine", "also mine"}) },
		"Len":         func(d *intern.DupIndexer) { d.Len() },
	} {
		for at, interrupted := 1, true; interrupted; at++ {
			d := intern.New(intern.WithCapacity(2 * crowd))
			d.Insert("first")
			s := &interrupter{at: at, crowd: func() {
				for i := range crowd {
					d.Insert(strconv.Itoa(i))
				}
			}}
			atom.Current = s
			call(d)
			atom.Current = nil
			if s.steps > mostSteps {
				t.Fatalf("%s takes %d steps, if %d strings are added at step %d", name, s.steps, crowd, at)
			}
			interrupted = s.steps >= at
		}
	}
}
