//go:build tandem_explore

package pool

import (
	"errors"
	"fmt"

	"github.com/tandem/tandem/internal/lockfree/table"
)

// Check tests the invariants of a pool on which every call has returned.
func (p *Pool) Check() error {
	n := 0
	for r := range p.values.Scan {
		n++
		if !held(p.holdersOf(r)) || p.byID(p.lease(r).id) != r {
			return errors.New("a record in the table is not held, or not in the tree")
		}
	}
	inTree := 0
	p.tree.scan(func(table.Record) bool { inTree++; return true })
	if n != inTree || n != p.Len() {
		return fmt.Errorf("%d values, %d ids, and a count of %d", n, inTree, p.Len())
	}
	return p.values.Check()
}

// Shards is the number of shards in the table.
func (p *Pool) Shards() int { return p.values.Shards() }
