//go:build tandem_explore

package sched

import (
	"math/rand/v2"
	"slices"
)

// Priorities returns a policy that always runs the ready goroutine of highest
// priority, and at a few random points among the first length demotes it below
// all others (Burckhardt and others' probabilistic concurrency testing). One
// policy in four makes the first of those a stall.
func Priorities(r *rand.Rand, length int) Policy {
	p := &priorities{order: r.Perm(maxGoroutines), changes: make([]int, 1+r.IntN(8)), stall: r.IntN(4) == 0}
	for i := range p.changes {
		p.changes[i] = r.IntN(max(length, 1))
	}
	slices.Sort(p.changes)
	return p
}

type priorities struct {
	order   []int
	changes []int
	stall   bool
}

func (ps *priorities) Choose(n int, p Point) (int, error) {
	if len(ps.changes) > 0 && n >= ps.changes[0] && p.Ready.Has(p.Last) {
		ps.changes = ps.changes[1:]
		if ps.stall {
			ps.stall = false
			return Stall, nil
		}
		i := slices.Index(ps.order, p.Last)
		ps.order = append(slices.Delete(ps.order, i, i+1), p.Last)
	}
	return ps.order[slices.IndexFunc(ps.order, p.Ready.Has)], nil
}

// Lockstep returns a policy that hunts for livelock. After a few random turns,
// the goroutines run in rotation for ever, each always for the same number of writes.
// Two that can undo each other's work then do so without end, which no bound on
// preemptions would show.
func Lockstep(r *rand.Rand) Policy {
	l := &lockstep{rand: r, opening: r.IntN(6)}
	for g := range l.quantum {
		l.quantum[g], l.readOn[g] = 1+r.IntN(1+r.IntN(8)), r.IntN(2) == 0
	}
	return l
}

type lockstep struct {
	rand    *rand.Rand
	opening int // random turns left
	quantum [maxGoroutines]int
	// readOn ends a turn before the next write, and not after the last.
	readOn [maxGoroutines]bool
	left   int // writes in this turn
}

func (l *lockstep) Choose(_ int, p Point) (int, error) {
	g := p.Last
	if !p.Ready.Has(g) || l.left == 0 && (!l.readOn[g] || p.Writing.Has(g)) {
		skip := 0
		if l.opening > 0 {
			skip = l.rand.IntN(maxGoroutines)
		}
		for range skip + 1 {
			for g = (g + 1) % maxGoroutines; !p.Ready.Has(g); {
				g = (g + 1) % maxGoroutines
			}
		}
		l.left = l.quantum[g]
		if l.opening > 0 {
			l.opening, l.left = l.opening-1, 1+l.rand.IntN(16)
		}
	}
	if p.Writing.Has(g) {
		l.left--
	}
	return g, nil
}
