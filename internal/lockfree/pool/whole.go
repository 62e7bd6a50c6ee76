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
		Load: func(c codec.Contents) error {
			if p.Len() > 0 {
				return errors.New("intern: cannot decode into a Pool that is not empty; decode into a new one")
			}
			values, holdings := typed.Reflected(p.layout.Types[0], c.Keys), c.Values.Interface().([]holding)
			// Restore into a scratch pool first. Bad input then fails there, and p has to
			// undo a partial restore only if a racing writer gets in the way.
			err := New(p.layout, p.first, p.last).restore(values, holdings)
			if err == nil {
				err = p.restore(values, holdings)
			}
			if err != nil {
				return c.Refuse(err)
			}
			return nil
		},
	}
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

// restore gives each value its id and its holders. It first acquires every id once, and
// releases them again if any is refused. Only then does it add the other holders. The
// pool is not locked meanwhile, so others can see it partly restored.
func (p *Pool) restore(values typed.Column, holdings []holding) error {
	for i, h := range holdings {
		_, repeated := p.Lookup(values.At(i))
		var err error
		switch {
		case repeated:
			err = errors.New("it comes twice")
		case h.Holders < 1:
			err = fmt.Errorf("it has %d holders", h.Holders)
		default:
			err = p.AcquireID(values.At(i), h.ID)
		}
		if err != nil {
			for _, given := range holdings[:i] {
				_, _ = p.Release(given.ID)
			}
			return fmt.Errorf("value %s: %w", show.Reflected(values.Reflect().Index(i)), err)
		}
	}
	for _, h := range holdings {
		for r := p.byID(h.ID); ; {
			if holders := p.holdersOf(r); !held(holders) || atom.CAS64(&p.lease(r).holders, holders, holders+uint64(h.Holders-1)) {
				break
			}
		}
	}
	return nil
}
