package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"testing"
)

func countTo(n int) func(*int) error {
	next := 0
	return func(item *int) error {
		if next == n {
			return io.EOF
		}
		*item = next
		next++
		return nil
	}
}

func record(seen *[]int) Stage[int] {
	return Ordered(func(item *int) error {
		*seen = append(*seen, *item)
		return nil
	})
}

func TestOrderedStagesSeeEveryItemInOrder(t *testing.T) {
	jostle := Parallel(func(item *int) error {
		for range *item * 7 % 5 {
			runtime.Gosched()
		}
		return nil
	})
	for _, workers := range []int{1, 2, 16} {
		var first, second []int
		err := Run(t.Context(), workers, countTo(2000), jostle, record(&first), jostle, record(&second))
		if err != nil || len(first) != 2000 || !slices.IsSorted(first) || !slices.Equal(first, second) {
			t.Errorf("%d workers: %v, with %d and %d items", workers, err, len(first), len(second))
		}
	}
}

func TestTheEarliestItemsErrorWinsThoughItComesLast(t *testing.T) {
	laterFailed := make(chan struct{})
	var seen []int
	err := Run(t.Context(), 4, countTo(100), Parallel(func(item *int) error {
		switch *item {
		case 2:
			<-laterFailed
			return fmt.Errorf("two: %w", io.EOF)
		case 3:
			defer close(laterFailed)
			return errors.New("three")
		}
		return nil
	}), record(&seen))
	if fmt.Sprint(err) != "two: EOF" || !slices.Equal(seen, []int{0, 1}) {
		t.Errorf("got %v after %v", err, seen)
	}
}

func TestRunEndsWhileAReadIsBlocked(t *testing.T) {
	failure := errors.New("failure")
	for _, want := range []error{failure, context.Canceled} {
		ctx, cancel := context.WithCancel(t.Context())
		blocked, release := make(chan struct{}), make(chan struct{})
		calls := 0
		next := func(*int) error {
			if calls++; calls == 2 {
				close(blocked)
				<-release
			}
			return nil
		}
		err := Run(ctx, 2, next, Ordered(func(*int) error {
			<-blocked
			if errors.Is(want, context.Canceled) {
				cancel()
			}
			return failure
		}))
		close(release)
		cancel()
		if !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}
