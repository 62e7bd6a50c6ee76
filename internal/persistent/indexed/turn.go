package indexed

import "sync"

// turn lets one writer in at a time. Unlike a sync.Mutex it parks a waiter on a channel,
// which testing/synctest counts as blocked.
//
// As a rule, give frees the turn and wakes the first waiter, which must then race any
// newcomer for it. Handing the turn straight to that waiter every time would be fair, but
// would leave the turn idle during each wake-up.
//
// Invariants:
//
//  1. mu guards every field, and is never held while the user's code runs.
//  2. While anyone is queued, the turn is taken or a woken waiter is about to try for it.
//  3. A waiter that loses the race goes back to the front of the queue, where only another
//     loser can get ahead of it. Once its losses reach patience, it races no more: when it
//     is next woken, the turn stays taken and is its own.
type turn struct {
	mu          sync.Mutex
	taken       bool
	first, last *waiter
}

// patience is how many times a waiter may be woken only to find the turn taken. Any small
// number serves.
const patience = 4

type waiter struct {
	woken chan struct{} // made by the waiter, so that it is in the waiter's synctest bubble
	lost  int
	next  *waiter
}

func (t *turn) take() {
	var w *waiter
	for t.mu.Lock(); t.taken; t.mu.Lock() {
		if w == nil {
			w = &waiter{woken: make(chan struct{}, 1)}
		} else {
			w.lost++
		}
		t.enqueue(w)
		t.mu.Unlock()
		<-w.woken
		if w.lost == patience {
			return
		}
	}
	t.taken = true
	t.mu.Unlock()
}

// enqueue puts a newcomer last, and a waiter that has lost back at the front.
func (t *turn) enqueue(w *waiter) {
	switch {
	case t.first == nil:
		w.next, t.first, t.last = nil, w, w
	case w.lost > 0:
		w.next, t.first = t.first, w
	default:
		t.last.next, t.last = w, w
	}
}

func (t *turn) give() {
	t.mu.Lock()
	w := t.first
	t.taken = w != nil && w.lost == patience
	if w != nil {
		t.first = w.next
	}
	t.mu.Unlock()
	if w != nil {
		w.woken <- struct{}{}
	}
}
