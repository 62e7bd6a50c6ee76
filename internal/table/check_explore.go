//go:build tandem_explore

package table

import "errors"

// Check tests that no turn is left, once every Take has returned.
func (ts *Turns[K]) Check() error {
	if t := ts.queues.Load(); t != nil {
		for range t.Scan {
			return errors.New("a spent turn is still in the table")
		}
	}
	return nil
}

// Shards is the number of shards.
func (t *Table[K]) Shards() (n int) {
	for range t.shards.All() {
		n++
	}
	return n
}
