package indexed

import (
	"runtime"
	"sync"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestOneWriterHasTheTurnAndNoneIsForgotten(t *testing.T) {
	var turn turn
	var done sync.WaitGroup
	count := 0
	for range 16 {
		done.Add(1)
		go func() {
			defer done.Done()
			for i := range 2000 {
				turn.take()
				seen := count
				if i%3 == 0 {
					runtime.Gosched()
				}
				count = seen + 1
				turn.give()
			}
		}()
	}
	done.Wait()
	if count != 16*2000 || turn.taken || turn.first != nil {
		t.Errorf("%d turns were counted; taken: %v; queued: %v", count, turn.taken, turn.first != nil)
	}
}

func TestAWaiterIsOvertakenOnlySoOften(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // so that the woken waiter loses every race
	var turn turn
	served, overtaken := false, 0
	queued := func() bool {
		turn.mu.Lock()
		defer turn.mu.Unlock()
		return turn.first != nil
	}
	turn.take()
	go func() {
		turn.take()
		served = true
		turn.give()
	}()
	for ; !served; overtaken++ {
		if overtaken > patience {
			t.Fatal("the waiter starves")
		}
		for !queued() {
			runtime.Gosched()
		}
		turn.give()
		turn.take()
	}
	turn.give()
}
