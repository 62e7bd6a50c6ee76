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

// Check tests the invariants of a pool in which every call has returned.
func (p *Pool[T]) Check() error { return p.core.Current().Check() }

// Shards is the number of shards in the table of values.
func (p *Pool[T]) Shards() int { return p.core.Current().Shards() }

// Check tests the invariants of a cache in which every call has returned.
func (c *Cache) Check() error { return c.cache.Check() }

// Shards is the number of shards.
func (c *Cache) Shards() int { return c.cache.Shards() }
