package store

import "sync"

// cache holds recent bindings, in both directions, within a budget of bytes.
type cache struct {
	mu           sync.RWMutex
	budget, used int64
	ids          map[string]uint64
	texts        map[uint64]string
}

const entryOverhead = 100

func newCache(budget int64) *cache {
	return &cache{budget: budget, ids: map[string]uint64{}, texts: map[uint64]string{}}
}

func (c *cache) id(s string) (uint64, bool) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	id, ok := c.ids[s]
	return id, ok
}

func (c *cache) idOfBytes(b []byte) (uint64, bool) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	id, ok := c.ids[string(b)]
	if !ok {
		id = None
	}
	return id, ok
}

func (c *cache) text(id uint64) (string, bool) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	s, ok := c.texts[id]
	return s, ok
}

// appendIDs appends the id of each string, or None.
func (c *cache) appendIDs(dst []uint64, ss []string) []uint64 {
	for _, s := range ss {
		id, ok := c.id(s)
		if !ok {
			id = None
		}
		dst = append(dst, id)
	}
	return dst
}

// add remembers each string whose id is not None.
func (c *cache) add(ids []uint64, ss []string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for i, s := range ss {
		cost := int64(len(s)) + entryOverhead
		if ids[i] == None || cost > c.budget {
			continue
		}
		if c.used += cost; c.used > c.budget {
			clear(c.ids)
			clear(c.texts)
			c.used = cost
		}
		c.ids[s], c.texts[ids[i]] = ids[i], s
	}
}

// disable empties the cache for good.
func (c *cache) disable() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.budget, c.ids, c.texts = 0, nil, nil
}
