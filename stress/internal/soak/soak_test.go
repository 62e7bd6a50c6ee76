package soak

import (
	"errors"
	"github.com/tandem/tandem/internal/base/atom"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestScenariosHold(t *testing.T) {
	size := 10_000
	if testing.Short() {
		size = 4_000
	}
	for _, s := range Scenarios {
		t.Run(s.Name, func(t *testing.T) {
			if s.Name == "growth" && atom.Exploring {
				t.Skip("the explorer's build has no clock, so nobody there waits for a rebuild")
			}
			for _, goroutines := range []int{1, min(s.Goroutines, size/32)} {
				seed := rand.Uint64()
				result, err := s.Run(Options{Goroutines: goroutines, Seed: seed, RoundSize: size, Patience: time.Minute})
				if err != nil || result.Operations == 0 {
					t.Errorf("seed %d: %+v: %v", seed, result, err)
				}
			}
		})
	}
}

func TestBooksMustBalance(t *testing.T) {
	for want, c := range map[string]struct{ in, out, left []int }{
		"":              {[]int{0, 1, 1}, []int{1, 0}, []int{1}},
		"is lost":       {[]int{0, 1}, []int{0}, nil},
		"more often":    {[]int{0}, []int{0}, []int{0}},
		"never written": {nil, []int{2}, nil},
	} {
		err := balance([]*worker{{books: books{in: c.in}}, {books: books{out: c.out}}}, 2, c.left)
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRunStopsAtAViolationAndNamesItsSeed(t *testing.T) {
	never := make(chan struct{})
	defer close(never)
	for want, fault := range map[string]func() error{
		"wrong":          func() error { return errors.New("wrong") },
		"panic: broken":  func() error { panic("broken") },
		errStuck.Error(): func() error { <-never; return nil },
	} {
		s := Scenario{Goroutines: 2, begin: fresh(func(r *round) error {
			if r.seed == 12 && want == errStuck.Error() {
				r.patience = time.Millisecond
			}
			return r.race(func(w *worker, _ int) error {
				if r.seed == 12 && w.id == 1 {
					return fault()
				}
				return nil
			})
		})}
		result, err := s.Run(Options{Duration: time.Hour, Seed: 10, Patience: time.Minute})
		if err == nil || !strings.Contains(err.Error(), want) || result.Seed != 12 {
			t.Errorf("seed %d: got %v, want %q", result.Seed, err, want)
		}
	}
}
