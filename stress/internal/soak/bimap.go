package soak

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"sync/atomic"

	"github.com/tandem/tandem/bimap"
)

// bimapRound draws from few enough keys and values that writes collide on both
// sides. Values are negative, so that one never passes for a key.
func bimapRound(keys, values int) func(*round) error {
	item := func(key, value int) int {
		if key < 0 || key >= keys || value >= 0 || ^value >= values {
			return -1
		}
		return key*values + ^value
	}
	return func(r *round) error {
		var m bimap.Map[int, int]
		err := r.race(func(w *worker, _ int) error {
			draw := func() (int, int) { return w.IntN(keys), ^w.IntN(values) }
			return bimapStep(&m, w, draw, item)
		})
		if err != nil {
			return err
		}
		var left []int
		for key, value := range m.All() {
			if back, ok := m.GetKey(value); !ok || back != key {
				return fmt.Errorf("the pair of %d and %d is on one side only", key, value)
			}
			left = append(left, item(key, value))
		}
		if inverse := len(maps.Collect(m.Inverse().All())); m.Len() != len(left) || inverse != len(left) {
			return fmt.Errorf("%d keys and %d values, and Len is %d", len(left), inverse, m.Len())
		}
		return balance(r.workers, keys*values, left)
	}
}

func bimapStep(m *bimap.Map[int, int], w *worker, draw func() (int, int), item func(key, value int) int) error {
	key, value := draw()
	var refusal error
	switch w.IntN(12) {
	case 0, 1, 2:
		o := m.ForcePut(key, value)
		w.wrote(item(key, value))
		if o.KeyTaken {
			w.displaced(item(o.ByKey.Key, o.ByKey.Value))
		}
		if o.ValueTaken && o.ByValue.Key != key {
			w.displaced(item(o.ByValue.Key, o.ByValue.Value))
		}
	case 3:
		if refusal = m.Inverse().Insert(value, key); refusal == nil {
			w.wrote(item(key, value))
		}
	case 4:
		key2, value2 := draw()
		if refusal = m.InsertAll(func(yield func(int, int) bool) { _ = yield(key, value) && yield(key2, value2) }); refusal == nil {
			w.wrote(item(key, value))
			w.wrote(item(key2, value2))
		}
	case 5:
		var old int
		var found bool
		_, _, refusal = m.Compute(key, func(v int, ok bool) (int, bimap.Op) {
			old, found = v, ok
			return value, bimap.Store
		})
		if refusal == nil {
			w.wrote(item(key, value))
			if found {
				w.displaced(item(key, old))
			}
		}
	case 6:
		if old, ok := m.Delete(key); ok {
			w.displaced(item(key, old))
		}
	case 7:
		if holder, ok := m.DeleteValue(value); ok {
			w.displaced(item(holder, value))
		}
	case 8, 9:
		if got, ok := m.Get(key); ok && item(key, got) < 0 {
			return fmt.Errorf("key %d held %d, which nobody wrote", key, got)
		}
	default:
		if got, ok := m.GetKey(value); ok && item(got, value) < 0 {
			return fmt.Errorf("value %d had the key %d, which nobody wrote", value, got)
		}
	}
	if errors.Is(refusal, bimap.ErrDuplicateKey) || errors.Is(refusal, bimap.ErrDuplicateValue) {
		return nil
	}
	return refusal
}

// freezeRound gives each goroutine two values, its feet, which it moves in turn
// to the next key along a track of their own. So at any instant every foot is in
// the map, and a goroutine's first is level with its second or one ahead.
func freezeRound(r *round) error {
	feet := 2 * r.goroutines
	var m bimap.Map[int, int]
	for foot := range feet {
		m.ForcePut(foot, foot)
	}
	return r.race(func(w *worker, i int) error {
		foot, other := 2*w.id+i%2, w.IntN(feet)
		m.ForcePut((1+i/2)*feet+foot, foot)
		// Once one side has shown a step, the other must not show the step before.
		key, ok := m.GetKey(other)
		if _, stale := m.Get(key - feet); !ok || key%feet != other || stale {
			return fmt.Errorf("foot %d is at key %d (%v), and at the key before (%v)", other, key, ok, stale)
		}
		w.calls += 2
		if w.IntN(2*feet) > 0 {
			return nil
		}
		w.calls++
		f := m.Freeze()
		if w.IntN(2) == 0 {
			w.calls++
			f = m.Inverse().Freeze().Inverse()
		}
		if f.Len() != feet {
			return fmt.Errorf("a snapshot has %d of %d feet", f.Len(), feet)
		}
		for walker := range r.goroutines {
			first, ok1 := f.GetKey(2 * walker)
			second, ok2 := f.GetKey(2*walker + 1)
			lead, steps := first/feet-second/feet, first/feet+second/feet
			if !ok1 || !ok2 || lead < 0 || lead > 1 || walker == w.id && steps != i+1 {
				return fmt.Errorf("a snapshot has goroutine %d's feet %d and %d along", walker, first/feet, second/feet)
			}
		}
		return nil
	})
}

// replaceRound reloads a map in which every key is bound to its own number plus the
// same multiple of the size, while others count by Compute on a key that reloads drop.
func replaceRound(r *round) error {
	const size = 32
	version := func(n int) iter.Seq2[int, int] {
		return func(yield func(int, int) bool) {
			for key := 0; key < size && yield(key, n*size+key); {
				key++
			}
		}
	}
	var m bimap.Map[int, int]
	var inside atomic.Int32
	if err := m.Replace(version(0)); err != nil {
		return err
	}
	return r.race(func(w *worker, i int) (err error) {
		switch w.IntN(16) {
		case 0:
			return m.Replace(version(i))
		case 1:
			pairs := maps.Collect(m.All())
			delete(pairs, -1)
			if !maps.Equal(pairs, maps.Collect(version(pairs[0]/size))) {
				return fmt.Errorf("a loop saw half a reload: %v", pairs)
			}
		case 2, 3, 4:
			_, _, _ = m.Compute(-1, func(old int, _ bool) (int, bimap.Op) {
				if inside.Add(1) > 1 {
					err = errors.New("two callbacks on one key overlapped")
				}
				inside.Add(-1)
				return old - 1, bimap.Store
			})
		default:
			key := w.IntN(size)
			if value, ok := m.Get(key); !ok || value%size != key {
				return fmt.Errorf("key %d held %d, %v", key, value, ok)
			}
		}
		return err
	})
}
