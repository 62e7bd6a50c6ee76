//go:build tandem_explore

package intern

// Check tests the invariants of an indexer in which every call has returned.
func (d *DupIndexer) Check() error { return d.writable().Check() }

// Check tests the invariants of an indexer in which every call has returned.
func (d *DupIndexerOf[T]) Check() error { return d.writable().Check() }

// Shards is the number of shards in the index.
func (d *DupIndexer) Shards() int { return d.writable().Shards() }

// Shards is the number of shards in the index.
func (d *DupIndexerOf[T]) Shards() int { return d.writable().Shards() }
