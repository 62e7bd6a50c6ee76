//go:build go1.25

package contract_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

// eachBubble runs f on each type of map, with and without a Hasher, under a clock
// that moves only when every goroutine is durably blocked.
func eachBubble(t *testing.T, f func(*testing.T, ints)) {
	eachMaker(t, func(t *testing.T, mk maker[int, int]) {
		synctest.Test(t, func(t *testing.T) { f(t, mk.zero()) })
		synctest.Test(t, func(t *testing.T) { f(t, mk.withHasher(testkit.Hooked[int]{}, 0)) })
	})
}

func TestCallbacksRunOneAtATimeEvenAcrossAClear(t *testing.T) {
	eachBubble(t, func(t *testing.T, m ints) {
		start := time.Now()
		var order []int
		testkit.Together(4, func(g int) {
			time.Sleep(time.Duration(g))
			if g == 3 {
				m.Clear()
			}
			m.Compute(0, func(int, bool) (int, concurrent.Op) {
				order = append(order, g)
				time.Sleep(time.Second)
				return 0, concurrent.Keep
			})
		})
		testkit.Equal(t, "first", order[0], 0)
		testkit.Equal(t, "callbacks, and their time", []any{len(order), time.Since(start)}, []any{4, 4 * time.Second})
	})
}

func TestAWaiterGivesUpWithoutDisturbingTheRest(t *testing.T) {
	eachBubble(t, func(t *testing.T, m ints) {
		type outcome struct {
			value  int
			loaded bool
			err    error
			after  time.Duration
		}
		start := time.Now()
		var got [4]outcome
		testkit.Together(len(got), func(g int) {
			time.Sleep(time.Duration(g) * time.Second)
			ctx, cancel := context.WithTimeout(t.Context(), []time.Duration{time.Hour, 5 * time.Second, time.Hour, time.Hour}[g])
			defer cancel()
			o := &got[g]
			o.value, o.loaded, o.err = m.ComputeIfAbsentContext(ctx, 0, func(given context.Context) (int, error) {
				testkit.Equal(t, "the callback's context", given == ctx, true)
				time.Sleep(time.Minute)
				return g, []error{testkit.ErrPlanted, nil, nil, nil}[g]
			})
			o.after = time.Since(start)
		})
		testkit.Equal(t, "outcomes", got, [4]outcome{
			{0, false, testkit.ErrPlanted, time.Minute},
			{0, false, context.DeadlineExceeded, 6 * time.Second},
			{2, false, nil, 2 * time.Minute},
			{2, true, nil, 2 * time.Minute},
		})
	})
}

func TestAKeyThatIsThereIsReturnedEvenAfterTheContextEnds(t *testing.T) {
	eachBubble(t, func(t *testing.T, m ints) {
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
		defer cancel()
		testkit.Together(2, func(g int) {
			if g == 0 {
				_, _, _ = m.ComputeIfAbsent(0, func() (int, error) {
					time.Sleep(time.Second)
					m.Store(0, 7)
					time.Sleep(time.Hour)
					return 1, nil
				})
				return
			}
			time.Sleep(time.Millisecond)
			for range 2 { // first while it waits, then when it begins
				v, loaded, err := m.ComputeIfAbsentContext(ctx, 0, nil)
				testkit.Equal(t, "result", []any{v, loaded, err, ctx.Err()}, []any{7, true, nil, context.DeadlineExceeded})
			}
		})
		_, _, err := m.ComputeIfAbsentContext(ctx, 1, nil)
		testkit.ErrorIs(t, "an absent key", err, context.DeadlineExceeded)
		holds(t, m, map[int]int{0: 7})
	})
}

// synctest.Wait returns only once every waiter is parked, so none of them uses a processor.
// The holder then asks again at once, while it is running and they are not.
func TestWaitersParkAndAreNotOvertaken(t *testing.T) {
	eachBubble(t, func(t *testing.T, m ints) {
		const waiters, greedy = 50, -1
		var order, want []int
		record := func(who int) { compute(m, func() { order = append(order, who) }) }
		compute(m, func() {
			for g := range waiters {
				go record(g)
				synctest.Wait()
				want = append(want, g)
			}
		})
		record(greedy)
		testkit.Equal(t, "order", order, append(want, greedy))
	})
}
