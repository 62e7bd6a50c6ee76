package indexed

import "sync"

// turn lets one writer in at a time. Unlike a sync.Mutex it parks a waiter on a channel,
// which testing/synctest counts as blocked.
//
// Invariants:
//
//  1. mu guards every field, and is never held while the user's code runs.
//  2. While anyone is queued, the turn is taken or a woken waiter is about to try for it.
//  3. A waiter that has lost patience times is first in the queue, and is handed the turn.
//
// Handing the turn on every time would leave it idle during each wake-up.
type turn struct {
	mu          sync.Mutex
	taken       bool
	first, last *waiter
}

// patience bounds how often a newcomer overtakes one waiter. Any small number serves.
const patience = 4

type waiter struct {
	woken chan struct{} // made by the waiter, so that it belongs to the waiter's bubble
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
		if <-w.woken; w.lost == patience {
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
	if t.taken = w != nil && w.lost == patience; w != nil {
		t.first = w.next
	}
	t.mu.Unlock()
	if w != nil {
		w.woken <- struct{}{}
	}
}
