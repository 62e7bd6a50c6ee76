//go:build tandem_explore

// Package sched runs the goroutines of a test one shared-memory step at a time,
// in an order that a policy chooses and a [Schedule] repeats.
//
// The goroutines are coroutines, so exactly one runs at any moment, and a step
// that switches to no other costs a function call.
package sched

import (
	"errors"
	"fmt"
	"iter"
	"runtime"
	"runtime/debug"
	"unsafe" // The code under test ranks its records by untyped pointer.

	"github.com/tandem/tandem/internal/base/atom"
)

// MaxGap is the most steps that writers may take, between them, without one of
// their calls returning, and the most that one read may take.
const MaxGap = 2000

var (
	// ErrNoProgress is a livelock, or a goroutine that spins for a stalled one.
	ErrNoProgress = fmt.Errorf("no call returned in %d steps", MaxGap)
	// ErrDeadlock is goroutines that all wait for each other.
	ErrDeadlock = errors.New("every goroutine is waiting")
)

// abort unwinds a goroutine once its run has failed.
type abort struct{}

type goroutine struct {
	id     int
	resume func() (struct{}, bool)
	stop   func()
	yield  func(struct{}) bool
	job    func()      // nil once it has returned
	await  func() bool // set while it is blocked
	call   *Span
	writes bool // its next step is a write
}

// Span is the steps of one call. First and Last are times on the run's clock.
type Span struct {
	First, Last   int64
	Steps, Writes int
	// Waited is set if the call could not go on until a stalled goroutine did.
	Waited bool
	read   bool
}

// Scheduler owns atom.Current from New until Close.
type Scheduler struct {
	// Reverse turns round the order in which records are ranked.
	Reverse bool
	// Observe, if set, is called on the stack of each step.
	Observe func(goroutine int, write bool)

	pool    []*goroutine
	racers  []*goroutine
	main    goroutine // stands for the caller, outside a race
	running *goroutine
	next    *goroutine
	stalled *goroutine
	last    int // who took the last step
	priming bool
	stalls  bool
	policy  Policy
	points  []point
	ranks   map[unsafe.Pointer]uintptr
	clock   int64
	gap     int
	longest int
	err     error
	procs   int
}

// New returns a scheduler in charge of every access through package atom.
func New() *Scheduler {
	// The number of lanes, and so of steps, follows GOMAXPROCS.
	s := &Scheduler{procs: runtime.GOMAXPROCS(1), ranks: map[unsafe.Pointer]uintptr{}, main: goroutine{id: Nobody}}
	s.running = &s.main
	atom.Current = s
	return s
}

// Close lets goroutines run freely again.
func (s *Scheduler) Close() {
	for _, g := range s.pool {
		g.stop()
	}
	atom.Current = nil
	runtime.GOMAXPROCS(s.procs)
}

// Run calls program, whose one [Scheduler.Race] follows policy. It returns
// program's error, or else what stopped it.
func (s *Scheduler) Run(policy Policy, program func() error) error {
	s.policy, s.points, s.stalls, s.err = policy, s.points[:0], false, nil
	s.clock, s.gap, s.longest, s.main.call = 0, 0, 0, nil
	clear(s.ranks)
	s.guard(func() { s.err = program() })
	return s.err
}

// LongestGap is the last run's longest stretch of the kind that MaxGap bounds.
func (s *Scheduler) LongestGap() int { return s.longest }

func (s *Scheduler) guard(f func()) {
	defer func() {
		if p := recover(); p != nil && s.err == nil {
			s.err = fmt.Errorf("panic: %v\n%s", p, debug.Stack())
		}
	}()
	debug.SetPanicOnFault(true)
	f()
}

func (s *Scheduler) fail(err error) {
	if s.err == nil {
		s.err = err
	}
	panic(abort{})
}

// Call runs f as one call of the running goroutine, and fills in its span.
func (s *Scheduler) Call(span *Span, read bool, f func()) {
	g := s.running
	*span, g.call = Span{read: read}, span
	f()
	g.call = nil
	if !read {
		s.gap = 0
	}
}

// Race runs the jobs as goroutines. If the policy stalls one, the others go as
// far as they can, then meanwhile is called, and only then does it resume.
func (s *Scheduler) Race(jobs []func(), meanwhile func()) {
	for len(s.pool) < len(jobs) {
		s.pool = append(s.pool, s.spawn(len(s.pool)))
	}
	s.racers, s.stalled, s.last = s.pool[:len(jobs)], nil, Nobody
	defer s.unwind()
	// Bringing each to its first access makes every choice that of one access.
	s.priming = true
	for i, g := range s.racers {
		g.job, g.await, g.call = jobs[i], nil, nil
		s.enter(g)
	}
	s.priming = false
	s.drain()
	if s.stalled != nil {
		for _, g := range s.racers {
			if g.job != nil && g != s.stalled {
				g.call.Waited = true
			}
		}
		meanwhile()
		s.stalled, s.last = nil, Nobody
		s.drain()
	}
	for _, g := range s.racers {
		if g.job != nil {
			s.fail(ErrDeadlock)
		}
	}
}

func (s *Scheduler) spawn(id int) *goroutine {
	g := &goroutine{id: id}
	g.resume, g.stop = iter.Pull(func(yield func(struct{}) bool) {
		g.yield = yield
		for ok := true; ok; ok = yield(struct{}{}) {
			s.guard(g.job)
			g.job = nil
		}
	})
	return g
}

func (s *Scheduler) enter(g *goroutine) {
	s.running, s.next = g, nil
	g.resume()
	s.running = &s.main
	if s.err != nil {
		panic(abort{})
	}
}

func (s *Scheduler) drain() {
	for g := s.choose(); g != nil; {
		s.enter(g)
		if g.job == nil {
			g = s.choose()
		} else {
			g = s.next
		}
	}
}

// unwind ends the jobs that a failure has left, each of whose steps now panics.
func (s *Scheduler) unwind() {
	for _, g := range s.racers {
		if g.job != nil {
			s.running = g
			g.resume()
		}
	}
	s.running = &s.main
}

// choose asks the policy who takes the next step, and returns nil if nobody can.
func (s *Scheduler) choose() *goroutine {
	for {
		p := Point{Last: s.last}
		for _, g := range s.racers {
			if g.job != nil && g != s.stalled && (g.await == nil || g.await()) {
				p.Ready |= 1 << g.id
				if g.writes {
					p.Writing |= 1 << g.id
				}
			}
		}
		if p.Ready == 0 {
			return nil
		}
		choice, err := s.policy.Choose(len(s.points), p)
		if err != nil {
			s.fail(err)
		}
		s.points = append(s.points, point{p, choice})
		if choice != Stall {
			s.last = choice
			return s.racers[choice]
		}
		s.stalled, s.stalls = s.racers[s.last], true
	}
}

// Step implements [atom.Scheduler].
func (s *Scheduler) Step(write bool) {
	g := s.running
	if g != &s.main && s.err == nil {
		g.writes = write
		if !s.priming {
			s.next = s.choose()
		}
		if s.next != g {
			g.yield(struct{}{})
		}
	}
	if s.err != nil {
		panic(abort{})
	}
	if s.Observe != nil {
		s.Observe(g.id, write)
	}
	s.clock++
	if g.call != nil {
		s.count(g.call, write)
	}
}

func (s *Scheduler) count(call *Span, write bool) {
	if call.Steps++; call.Steps == 1 {
		call.First = s.clock
	}
	call.Last = s.clock
	if write {
		call.Writes++
	}
	if !call.read {
		s.gap++
		s.longest = max(s.longest, s.gap)
	}
	if s.gap > MaxGap || call.read && call.Steps > MaxGap {
		s.fail(ErrNoProgress)
	}
}

// Block implements [atom.Scheduler].
func (s *Scheduler) Block(ready func() bool) {
	g := s.running
	if g == &s.main && !ready() {
		s.fail(ErrDeadlock)
	}
	g.await = ready
	s.Step(false)
	g.await = nil
}

// Rank implements [atom.Scheduler]. Holding p keeps its address from being reused.
func (s *Scheduler) Rank(p unsafe.Pointer) uintptr {
	rank, ok := s.ranks[p]
	if !ok {
		rank = uintptr(len(s.ranks))
		s.ranks[p] = rank
	}
	if s.Reverse {
		return ^rank
	}
	return rank
}

// Self implements [atom.Scheduler].
func (s *Scheduler) Self() uint32 { return uint32(s.running.id + 1) }
