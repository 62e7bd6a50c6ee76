//go:build tandem_explore

package sched

import "iter"

// Exhaustive yields a policy for each schedule that preempts a goroutine at most
// a number of times (after Musuvathi and Qadeer's context bounding). A switch
// from one that has finished, blocked or stalled is free. With stall, each of
// those schedules is also cut at every step by stalling the goroutine there.
//
// The caller runs each policy once, on the same program, before taking the next.
func Exhaustive(preemptions int, stall bool) iter.Seq[Policy] {
	return func(yield func(Policy) bool) {
		t := &tree{start: budget{preemptions, stall}}
		for yield(t) && t.backtrack() {
		}
	}
}

// After has each policy take over, with a free switch, where opening ends.
func After(opening Schedule, policies iter.Seq[Policy]) iter.Seq[Policy] {
	return func(yield func(Policy) bool) {
		policies(func(rest Policy) bool { return yield(&sequel{opening, rest}) })
	}
}

type sequel struct {
	opening Schedule
	rest    Policy
}

func (s *sequel) Choose(n int, p Point) (int, error) {
	if n < len(s.opening) {
		return s.opening.Choose(n, p)
	}
	if n == len(s.opening) {
		p.Last = Nobody
	}
	return s.rest.Choose(n-len(s.opening), p)
}

type budget struct {
	preemptions int
	stall       bool
}

// tree is a depth-first search; path leads to the present schedule.
type tree struct {
	start budget
	path  []branch
}

type branch struct {
	point
	untried Set
	before  budget
}

func (b *branch) after() budget {
	left := b.before
	if b.choice == Stall {
		left.stall = false
	} else if b.choice != b.Last && b.Ready.Has(b.Last) {
		left.preemptions--
	}
	return left
}

func (t *tree) Choose(n int, p Point) (int, error) {
	if n < len(t.path) {
		if t.path[n].Point != p {
			return 0, ErrDiverged
		}
		return t.path[n].choice, nil
	}
	b := branch{point: point{p, p.carryOn()}, before: t.start}
	if n > 0 {
		b.before = t.path[n-1].after()
	}
	if b.before.preemptions > 0 || !p.Ready.Has(p.Last) {
		b.untried = p.Ready &^ (1 << b.choice)
	}
	if b.before.stall && p.Ready.Has(p.Last) {
		b.untried |= 1 << Stall
	}
	t.path = append(t.path, b)
	return b.choice, nil
}

func (t *tree) backtrack() bool {
	for ; len(t.path) > 0; t.path = t.path[:len(t.path)-1] {
		if b := &t.path[len(t.path)-1]; b.untried != 0 {
			b.choice = b.untried.first()
			b.untried &^= 1 << b.choice
			return true
		}
	}
	return false
}
