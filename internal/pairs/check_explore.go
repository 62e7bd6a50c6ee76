//go:build tandem_explore

package pairs

// Shards is the number of shards on both sides.
func (v *View[K, V]) Shards() int { return v.keys.Shards() + v.values.Shards() }
