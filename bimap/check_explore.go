//go:build tandem_explore

package bimap

import "errors"

// Check tests the invariants of a map in which every call has returned.
func (m *Map[K, V]) Check() error {
	return errors.Join(m.view().Check(), m.turns.Check(), m.Inverse().turns.Check())
}

// Shards is the number of shards on both sides.
func (m *Map[K, V]) Shards() int { return m.view().Shards() }
