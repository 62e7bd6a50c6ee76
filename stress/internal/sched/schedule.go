//go:build tandem_explore

package sched

import (
	"errors"
	"fmt"
	"math/bits"
	"strconv"
	"strings"
)

const (
	// Nobody stands for no goroutine, and for the caller of Race.
	Nobody = -1
	// Stall is the choice to stop the goroutine that took the last step.
	Stall = maxGoroutines

	maxGoroutines = 7
)

// Set has a bit for each goroutine.
type Set uint8

// Has reports whether g, which may be Nobody, is in the set.
func (s Set) Has(g int) bool { return g >= 0 && s>>g&1 != 0 }

func (s Set) first() int { return bits.TrailingZeros8(uint8(s)) }

// Point is a moment of choice.
type Point struct {
	// Ready can take a step, which for those in Writing is a write.
	Ready, Writing Set
	// Last took the step before.
	Last int
}

// carryOn is the choice that preempts nobody.
func (p Point) carryOn() int {
	if p.Ready.Has(p.Last) {
		return p.Last
	}
	return p.Ready.first()
}

type point struct {
	Point
	choice int
}

// Policy chooses a ready goroutine, or Stall, at the nth point of a race.
type Policy interface {
	Choose(n int, p Point) (int, error)
}

// Schedule is the choices of one race. As text, goroutines are letters:
// "a3,b12,-b,a9" is 3 steps of a, 12 of b, which then stalls, and 9 of a.
type Schedule []int

// ErrDiverged means that the code took other steps than when it was recorded.
var ErrDiverged = errors.New("the run does not follow its schedule")

// Schedule returns the choices of the last run.
func (s *Scheduler) Schedule() Schedule {
	choices := make(Schedule, len(s.points))
	for i, p := range s.points {
		choices[i] = p.choice
	}
	return choices
}

// Choose implements [Policy]. Past the schedule's end it preempts nobody.
func (s Schedule) Choose(n int, p Point) (int, error) {
	if n >= len(s) {
		return p.carryOn(), nil
	}
	if !p.Ready.Has(s[n]) && (s[n] != Stall || !p.Ready.Has(p.Last)) {
		return 0, ErrDiverged
	}
	return s[n], nil
}

// Name is a goroutine's letter, or a dot for Nobody.
func Name(g int) string {
	if g == Nobody {
		return "."
	}
	return string(rune('a' + g))
}

func (s Schedule) String() string {
	var turns []string
	for i, n := 0, 0; i < len(s); i += n {
		for n = 1; i+n < len(s) && s[i+n] == s[i]; {
			n++
		}
		if s[i] == Stall {
			turns = append(turns, "-"+Name(s[i-1]))
		} else {
			turns = append(turns, Name(s[i])+strconv.Itoa(n))
		}
	}
	return strings.Join(turns, ",")
}

// Parse reads what String wrote.
func Parse(text string) (s Schedule, err error) {
	for turn := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' }) {
		if len(s) > 0 && turn == "-"+Name(s[len(s)-1]) {
			s = append(s, Stall)
			continue
		}
		g := int(turn[0]) - 'a'
		n, err := strconv.ParseUint(turn[1:], 10, 16)
		if err != nil || g < 0 || g >= maxGoroutines {
			return nil, fmt.Errorf("%q is neither a turn, such as b12, nor a stall of the last goroutine, such as -b", turn)
		}
		for range n {
			s = append(s, g)
		}
	}
	return s, nil
}

// Stalled reports whether the last run stalled a goroutine.
func (s *Scheduler) Stalled() bool { return s.stalls }
