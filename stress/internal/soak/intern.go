package soak

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/tandem/tandem/intern"
)

// word is the nth string. A few are long enough for the other record layout.
func word(n int) string {
	padding := n % 19
	if n%101 == 0 {
		padding = 300
	}
	return strconv.Itoa(n) + strings.Repeat("x", padding)
}

// internRound has all goroutines move along one list of words, so that they
// want each new one at about the same time.
func internRound(limited bool) func(*round) error {
	return func(r *round) error {
		words := make([]string, max(r.goroutines*r.each/8, 16))
		for n := range words {
			words[n] = word(n)
		}
		limit, d := len(words), intern.New()
		if limited {
			limit /= 2
			d = intern.New(intern.WithMaxCount(limit))
		}
		err := r.race(func(w *worker, i int) error {
			from := int(int64(i) * int64(len(words)) / int64(r.each))
			return internStep(d, w, limit, func() string { return words[(from+w.IntN(8+len(words)/r.each))%len(words)] })
		})
		if err != nil {
			return err
		}
		// Each id resolved to its string when it was returned, and each string has
		// one id now, so all goroutines agreed.
		all := d.Slice()
		for id, s := range all {
			if got, _ := d.Lookup(s); got != uint32(id) {
				return fmt.Errorf("%q has the ids %d and %d", s, id, got)
			}
		}
		if len(all) > limit {
			return fmt.Errorf("%d strings, with a limit of %d", len(all), limit)
		}
		for _, w := range r.workers {
			for _, id := range w.in {
				if id >= len(all) {
					return fmt.Errorf("id %d was returned, but Len is %d", id, len(all))
				}
			}
		}
		return nil
	}
}

func internStep(d *intern.DupIndexer, w *worker, limit int, draw func() string) error {
	batch := append(make([]string, 0, 4), draw())
	ids := make([]uint32, 0, 4)
	var err error
	switch w.IntN(8) {
	case 0:
		batch = append(batch, draw(), draw(), draw())
		ids, err = d.InsertBatch(ids, batch)
	case 1:
		if id, ok := d.Lookup(batch[0]); ok {
			ids = append(ids, id)
		}
	case 2:
		if n := d.Len(); n > 0 {
			w.calls++
			batch[0], _ = d.Value(uint32(n - 1))
			ids = append(ids, uint32(n-1))
		}
	default:
		var id uint32
		if id, err = d.TryInsert(batch[0]); err == nil {
			ids = append(ids, id)
		}
	}
	for i, id := range ids {
		s, _ := d.Value(id)
		back, _ := d.Lookup(batch[i])
		if s != batch[i] || back != id || int(id) >= d.Len() {
			return fmt.Errorf("%q has id %d, which is %q; Lookup gives %d, and Len %d", batch[i], id, s, back, d.Len())
		}
		w.calls += 3
		w.wrote(int(id))
	}
	if errors.Is(err, intern.ErrFull) {
		w.calls += 2
		if _, known := d.Lookup(batch[len(ids)]); !known && d.Len() == limit {
			return nil
		}
	}
	return err
}
