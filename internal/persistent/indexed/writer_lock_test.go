package indexed

import (
	"runtime"
	"sync"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestOneWriterHoldsTheLockAndNoneIsForgotten(t *testing.T) {
	var writer writerLock
	var done sync.WaitGroup
	count := 0
	for range 16 {
		done.Add(1)
		go func() {
			defer done.Done()
			for i := range 2000 {
				writer.lock()
				seen := count
				if i%3 == 0 {
					runtime.Gosched()
				}
				count = seen + 1
				writer.unlock()
			}
		}()
	}
	done.Wait()
	if count != 16*2000 || writer.taken || writer.first != nil {
		t.Errorf("%d turns were counted; taken: %v; queued: %v", count, writer.taken, writer.first != nil)
	}
}

func TestAWaiterIsOvertakenOnlySoOften(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // so that the woken waiter loses every race
	var writer writerLock
	served, overtaken := false, 0
	queued := func() bool {
		writer.mu.Lock()
		defer writer.mu.Unlock()
		return writer.first != nil
	}
	writer.lock()
	go func() {
		writer.lock()
		served = true
		writer.unlock()
	}()
	for ; !served; overtaken++ {
		if overtaken > patience {
			t.Fatal("the waiter starves")
		}
		for !queued() {
			runtime.Gosched()
		}
		writer.unlock()
		writer.lock()
	}
	writer.unlock()
}
