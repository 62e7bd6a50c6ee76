package pool

import (
	"errors"
	"fmt"
	"math"
	"reflect"

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/codec"
	"github.com/tandem/tandem/internal/base/show"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/frozen/flat"
	"github.com/tandem/tandem/internal/lockfree/table"
)

// ErrZero refuses a pool that no constructor made.
var ErrZero = errors.New("intern: a zero Pool has no range; make it with NewPool")

// holding is what is saved of a value. Its fields' names are part of the formats.
type holding struct {
	ID      uint32 `json:"id" yaml:"id"`
	Holders int    `json:"holders" yaml:"holders"`
}

// contents copies the held values, in order of id.
func (p *Pool) contents() (typed.Column, []holding) {
	var records []table.Record
	var holdings []holding
	p.tree.scan(func(r table.Record) bool {
		if holders := p.holdersOf(r); held(holders) {
			records, holdings = append(records, r), append(holdings, holding{p.lease(r).id, int(min(holders, math.MaxInt))})
		}
		return true
	})
	values := typed.MakeColumn(p.layout.Types[0], len(records))
	for i, r := range records {
		values.Set(i, p.values.Key(r))
	}
	return values, holdings
}

// String prints the held ids and their values as a Go map.
func (p *Pool) String() string {
	values, holdings := p.contents()
	ids := make([]uint32, len(holdings))
	for i, h := range holdings {
		ids[i] = h.ID
	}
	return show.Unsorted(reflect.ValueOf(ids), values.Reflect())
}

// Equal compares the values, their ids and their holders. Either pool may be nil.
func (p *Pool) Equal(other *Pool) bool {
	if p == nil || other == nil {
		return (p == nil || p.Len() == 0) && (other == nil || other.Len() == 0)
	}
	same := p.Len() == other.Len()
	p.Scan(func(id uint32, value typed.Ref) bool {
		theirs := other.Value(id)
		same = same && theirs != nil && p.values.Identity.Equal(value, theirs) && p.Holders(id) == other.Holders(id)
		return same
	})
	return same
}

// Saved describes p, which may be nil, to the codec.
func (p *Pool) Saved() *codec.Container {
	if p == nil {
		return &codec.Container{Err: ErrZero}
	}
	return &codec.Container{
		Package: "intern", Kind: codec.Bimap,
		Key: codec.SideOf(p.layout.Types[0], &p.values.Identity), Value: codec.Side{Type: reflect.TypeFor[holding]()},
		Save: func() codec.Contents {
			values, holdings := p.distinctContents()
			return codec.Contents{Keys: values.Reflect(), Values: reflect.ValueOf(holdings)}
		},
		Load: func(c codec.Contents) error { return p.load(c, c.Values.Interface().([]holding)) },
	}
}

// writtenHolding is a holding as it is read from JSON or YAML, where a missing id must not
// pass for 0. Gob leaves every zero out, so there a missing id is 0.
type writtenHolding struct {
	ID      *uint32 `json:"id" yaml:"id"`
	Holders int     `json:"holders" yaml:"holders"`
}

// Written is [Pool.Saved] for loading JSON or YAML.
func (p *Pool) Written() *codec.Container {
	container := p.Saved()
	container.Value.Type = reflect.TypeFor[*writtenHolding]()
	container.Load = func(c codec.Contents) error {
		holdings := make([]holding, c.Values.Len())
		for i, written := range c.Values.Interface().([]*writtenHolding) {
			if written == nil || written.ID == nil {
				return c.Refuse(fmt.Errorf("value %s: it has no id, or a null one", show.Reflected(c.Keys.Index(i))))
			}
			holdings[i] = holding{*written.ID, written.Holders}
		}
		return p.load(c, holdings)
	}
	return container
}

var errNotEmpty = errors.New("intern: cannot decode into a Pool that is not empty; decode into a new one")

// load replaces p, which must be empty, at one instant (invariant 6).
func (p *Pool) load(c codec.Contents, holdings []holding) error {
	loaded := New(p.layout, p.first, p.last).Current()
	values := typed.Reflected(p.layout.Types[0], c.Keys)
	for i, h := range holdings {
		if err := loaded.restore(values.At(i), h); err != nil {
			return c.Refuse(fmt.Errorf("value %s: %w", show.Reflected(c.Keys.Index(i)), err))
		}
	}
	loaded.handle = p.handle
	return p.replaceWith(loaded)
}

// replaceWith installs loaded in p's handle, if the pool that is there now is empty.
func (p *Pool) replaceWith(loaded *Pool) error {
	p.lock.Lock()
	current := p.handle.Current()
	replace := current == p && atom.Load64(&p.count) == 0
	if replace {
		p.handle.current.Store(loaded)
	}
	p.lock.Unlock()
	switch {
	case current != p: // another load came first, but its ids may have been freed since
		return current.replaceWith(loaded)
	case !replace:
		return errNotEmpty
	}
	return nil
}

// distinctContents is contents without repeats, which could not be loaded. A value that
// is freed and acquired again during the scan may be seen under two ids; the first is
// kept.
func (p *Pool) distinctContents() (typed.Column, []holding) {
	values, holdings := p.contents()
	seen := flat.Empty(&p.values.Identity, values)
	var kept []int
	var keptHoldings []holding
	for i := range values.Len() {
		if seen.Find(values.At(i)) < 0 {
			seen.Add(i)
			kept, keptHoldings = append(kept, i), append(keptHoldings, holdings[i])
		}
	}
	return values.Pick(kept), keptHoldings
}

// restore gives a value its id and its holders, in a pool that is not shared yet.
func (p *Pool) restore(value typed.Ref, h holding) error {
	if _, repeated := p.Lookup(value); repeated {
		return errors.New("it comes twice")
	}
	if h.Holders < 1 {
		return fmt.Errorf("it has %d holders", h.Holders)
	}
	if err := p.AcquireID(value, h.ID); err != nil {
		return err
	}
	p.lease(p.byID(h.ID)).holders = uint64(h.Holders)
	return nil
}
