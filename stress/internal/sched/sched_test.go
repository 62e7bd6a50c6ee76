//go:build tandem_explore

package sched_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"go.uber.org/goleak"

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/stress/internal/sched"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func newScheduler(t *testing.T) *sched.Scheduler {
	s := sched.New()
	t.Cleanup(s.Close)
	return s
}

// race runs each job as one writing call.
func race(s *sched.Scheduler, jobs ...func()) {
	calls := make([]func(), len(jobs))
	for i, job := range jobs {
		calls[i] = func() { s.Call(new(sched.Span), false, job) }
	}
	s.Race(calls, func() {})
}

func TestExhaustiveYieldsEachInterleavingOnce(t *testing.T) {
	s := newScheduler(t)
	var word uint32
	steps := func() {
		for range 3 {
			atom.Load32(&word)
		}
	}
	for _, c := range []struct{ goroutines, preemptions, want int }{
		{2, 0, 2}, {2, 1, 6}, {2, 2, 14}, {2, 9, 20}, {3, 0, 6}, {3, 9, 1680}, // 6!/3!3! and 9!/3!3!3!
	} {
		runs, seen := 0, map[string]bool{}
		for policy := range sched.Exhaustive(c.preemptions, false) {
			if err := s.Run(policy, func() error { race(s, slices.Repeat([]func(){steps}, c.goroutines)...); return nil }); err != nil {
				t.Fatal(err)
			}
			runs++
			seen[s.Schedule().String()] = true
		}
		if runs != c.want || len(seen) != c.want {
			t.Errorf("%+v: %d runs of %d schedules", c, runs, len(seen))
		}
	}
}

// firstFailure also checks that the failure's schedule, as text, repeats it.
func firstFailure(t *testing.T, s *sched.Scheduler, preemptions int, stall bool, program func() error) error {
	for policy := range sched.Exhaustive(preemptions, stall) {
		if err := s.Run(policy, program); err != nil {
			schedule, again := sched.Parse(s.Schedule().String())
			if again == nil {
				again = s.Run(schedule, program)
			}
			if !errors.Is(again, err) {
				t.Errorf("found %v, but the replay gave %v", err, again)
			}
			return err
		}
	}
	return nil
}

func TestLostUpdateTakesOnePreemption(t *testing.T) {
	s := newScheduler(t)
	lost := errors.New("lost update")
	program := func() error {
		var n uint32
		add := func() { atom.Store32(&n, atom.Load32(&n)+1) }
		race(s, add, add)
		if n != 2 {
			return lost
		}
		return nil
	}
	if err := firstFailure(t, s, 0, false, program); err != nil {
		t.Errorf("without preemption: %v", err)
	}
	if err := firstFailure(t, s, 1, false, program); !errors.Is(err, lost) {
		t.Errorf("with one preemption: %v", err)
	}
}

func TestStallExposesASpinLock(t *testing.T) {
	s := newScheduler(t)
	err := firstFailure(t, s, 0, true, func() error {
		var lock uint32
		locked := func() {
			for !atom.CAS32(&lock, 0, 1) {
				continue
			}
			atom.Store32(&lock, 0)
		}
		race(s, locked, locked)
		return nil
	})
	if !errors.Is(err, sched.ErrNoProgress) {
		t.Errorf("got %v", err)
	}
}

func TestDeadlockIsReported(t *testing.T) {
	s := newScheduler(t)
	err := firstFailure(t, s, 0, false, func() error {
		a, b := atom.NewSignal(), atom.NewSignal()
		race(s, func() { a.Await(nil); b.Send() }, func() { b.Await(nil); a.Send() })
		return nil
	})
	if !errors.Is(err, sched.ErrDeadlock) {
		t.Errorf("got %v", err)
	}
}

func TestLockstepExposesALivelockThatStallsDoNot(t *testing.T) {
	s := newScheduler(t)
	program := func() error {
		var word uint32
		insist := func(mine uint32) func() {
			return func() {
				for atom.Store32(&word, mine); atom.Load32(&word) != mine; {
					atom.Store32(&word, mine)
				}
			}
		}
		race(s, insist(1), insist(2))
		return nil
	}
	if err := firstFailure(t, s, 2, true, program); err != nil {
		t.Fatal(err)
	}
	r := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		if errors.Is(s.Run(sched.Lockstep(r), program), sched.ErrNoProgress) {
			return
		}
	}
	t.Error("no livelock found")
}

func TestNondeterminismIsReported(t *testing.T) {
	s := newScheduler(t)
	var word, runs uint32
	for policy := range sched.Exhaustive(1, false) {
		runs++
		job := func() {
			if runs == 1 {
				atom.Store32(&word, 1)
			}
			atom.Load32(&word)
		}
		if errors.Is(s.Run(policy, func() error { race(s, job, job); return nil }), sched.ErrDiverged) {
			return
		}
	}
	t.Error("a program that changes between runs was explored")
}

func TestParseRefusesWhatStringCannotWrite(t *testing.T) {
	for _, text := range []string{"a", "3", "z1", "-a", "a1,-b", "a-1", "a99999999999"} {
		if _, err := sched.Parse(text); err == nil {
			t.Errorf("%q parsed", text)
		}
	}
}
