package console

import (
	"sync/atomic"
	"time"
)

// Stall tells how long a read or write has been waiting for the other end of its
// pipe. Calls of Begin and End must not overlap, and Length may come at any time.
type Stall struct{ since atomic.Int64 }

var epoch = time.Now()

// Begin marks the start of a call that may wait.
func (s *Stall) Begin() { s.since.Store(int64(time.Since(epoch)) + 1) }

// End marks the call's return.
func (s *Stall) End() { s.since.Store(0) }

// Length returns the age of the call under way, or 0 if there is none.
func (s *Stall) Length() time.Duration {
	if since := s.since.Load(); since != 0 {
		return time.Since(epoch) - time.Duration(since)
	}
	return 0
}
