package indexed

import "sync"

// writerLock lets one writer in at a time. Unlike a sync.Mutex it parks a waiter on a
// channel, which testing/synctest counts as blocked.
//
// As a rule, unlock frees the lock and wakes the first waiter, which must then race any
// newcomer for it. Handing the lock straight to that waiter every time would be fair, but
// would leave the lock idle during each wake-up.
//
// Invariants:
//
//  1. mu guards every field, and is never held while the user's code runs.
//  2. While anyone is queued, the lock is taken or a woken waiter is about to try for it.
//  3. A waiter that loses the race goes back to the front of the queue, where only another
//     loser can get ahead of it. Once its losses reach patience, it races no more: when it
//     is next woken, the lock stays taken and is its own.
type writerLock struct {
	mu          sync.Mutex
	taken       bool
	first, last *waiter
}

// patience is how many times a waiter may be woken only to find the lock taken. Any small
// number serves.
const patience = 4

type waiter struct {
	woken chan struct{} // made by the waiter, so that it is in the waiter's synctest bubble
	lost  int
	next  *waiter
}

func (l *writerLock) lock() {
	var w *waiter
	for l.mu.Lock(); l.taken; l.mu.Lock() {
		if w == nil {
			w = &waiter{woken: make(chan struct{}, 1)}
		} else {
			w.lost++
		}
		l.enqueue(w)
		l.mu.Unlock()
		<-w.woken
		if w.lost == patience {
			return
		}
	}
	l.taken = true
	l.mu.Unlock()
}

// enqueue puts a newcomer last, and a waiter that has lost back at the front.
func (l *writerLock) enqueue(w *waiter) {
	switch {
	case l.first == nil:
		w.next, l.first, l.last = nil, w, w
	case w.lost > 0:
		w.next, l.first = l.first, w
	default:
		l.last.next, l.last = w, w
	}
}

func (l *writerLock) unlock() {
	l.mu.Lock()
	w := l.first
	l.taken = w != nil && w.lost == patience
	if w != nil {
		l.first = w.next
	}
	l.mu.Unlock()
	if w != nil {
		w.woken <- struct{}{}
	}
}
