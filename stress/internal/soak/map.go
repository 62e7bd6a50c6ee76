package soak

import (
	"fmt"
	"maps"

	"github.com/puzpuzpuz/xsync/v3"

	"github.com/tandem/tandem/concurrent"
)

// token is a value that is written once, and names its key.
type token struct{ key, serial int }

func mapRound(keys int) func(*round) error {
	return func(r *round) error {
		var m concurrent.Map[int, token]
		err := r.race(func(w *worker, i int) error {
			mine := token{w.IntN(keys), w.id*r.each + i}
			if seen, ok := mapStep(&m, w, mine); ok && seen.key != mine.key {
				return fmt.Errorf("key %d held a value of key %d", mine.key, seen.key)
			}
			return nil
		})
		if err != nil {
			return err
		}
		var left []int
		for key, t := range m.All() {
			if got, _ := m.Load(key); got != t || t.key != key {
				return fmt.Errorf("key %d: All gives %v, and Load %v", key, t, got)
			}
			left = append(left, t.serial)
		}
		if m.Len() != len(left) {
			return fmt.Errorf("%d entries, but Len is %d", len(left), m.Len())
		}
		return balance(r.workers, r.goroutines*r.each, left)
	}
}

// mapStep makes a random call, books it, and returns the value that it met.
func mapStep(m *concurrent.Map[int, token], w *worker, mine token) (old token, found bool) {
	var wrote, displaced bool
	switch w.IntN(10) {
	case 0, 1:
		old, found = m.Swap(mine.key, mine)
		wrote, displaced = true, found
	case 2:
		old, found = m.LoadOrStore(mine.key, mine)
		wrote = !found
	case 3:
		old, found = m.LoadAndDelete(mine.key)
		displaced = found
	case 4:
		w.calls++
		old, found = m.Load(mine.key)
		wrote = found && m.CompareAndSwap(mine.key, old, mine)
		displaced = wrote
	case 5:
		w.calls++
		old, found = m.Load(mine.key)
		displaced = found && m.CompareAndDelete(mine.key, old)
	case 6:
		m.Compute(mine.key, func(t token, ok bool) (token, concurrent.Op) {
			old, found = t, ok
			return mine, concurrent.Store
		})
		wrote, displaced = true, found
	default:
		old, found = m.Load(mine.key)
	}
	if wrote {
		w.wrote(mine.serial)
	}
	if displaced {
		w.displaced(old.serial)
	}
	return old, found
}

type answer struct {
	value int
	ok    bool
}

func answerOf(value int, ok bool) answer { return answer{value, ok} }

// present drops the value that xsync returns along with false.
func present(value int, ok bool) answer {
	if !ok {
		return answer{}
	}
	return answer{value, true}
}

// xsyncRound makes each call on both maps. A goroutine has keys of its own, so
// the answers must agree, while all share cells, shards and resizes.
func xsyncRound(r *round) error {
	var m concurrent.Map[int, int]
	peer := xsync.NewMapOf[int, int]()
	keys := max(r.each/16, 2)
	err := r.race(func(w *worker, i int) error {
		key, value := w.IntN(keys)*r.goroutines+w.id, w.Int()
		method := w.IntN(6)
		if draining := i*4/r.each%2 == 1; draining && w.IntN(16) > 0 {
			method = 0
		}
		var got, want answer
		switch method {
		case 0:
			got, want = answerOf(m.LoadAndDelete(key)), present(peer.LoadAndDelete(key))
		case 1:
			got, want = answerOf(m.Swap(key, value)), present(peer.LoadAndStore(key, value))
		case 2:
			got, want = answerOf(m.LoadOrStore(key, value)), answerOf(peer.LoadOrStore(key, value))
		case 3:
			got = answerOf(m.Compute(key, func(old int, _ bool) (int, concurrent.Op) {
				if old%3 == 1 {
					return 0, concurrent.Delete
				}
				return old ^ value, concurrent.Store
			}))
			want = present(peer.Compute(key, func(old int, _ bool) (int, bool) { return old ^ value, old%3 == 1 }))
		case 4:
			got.value, got.ok, _ = m.ComputeIfAbsent(key, func() (int, error) { return value, nil })
			want = answerOf(peer.LoadOrCompute(key, func() int { return value }))
		default:
			got, want = answerOf(m.Load(key)), answerOf(peer.Load(key))
		}
		if got != want {
			return fmt.Errorf("method %d on key %d gave %v, and xsync %v", method, key, got, want)
		}
		return nil
	})
	if err == nil && (m.Len() != peer.Size() || !maps.Equal(maps.Collect(m.All()), maps.Collect(peer.Range))) {
		return fmt.Errorf("the contents differ: %d entries, and xsync %d", m.Len(), peer.Size())
	}
	return err
}
