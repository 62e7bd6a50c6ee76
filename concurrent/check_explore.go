//go:build tandem_explore

package concurrent

import "errors"

// Check tests the invariants of a map in which every call has returned.
func (m *Map[K, V]) Check() error { return errors.Join(m.writable().Check(), m.turns.Check()) }

// Shards is the number of shards.
func (m *Map[K, V]) Shards() int { return m.writable().Table.Shards() }
