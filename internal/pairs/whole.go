package pairs

import (
	"fmt"

	"github.com/tandem/tandem/internal/flat"
	"github.com/tandem/tandem/internal/hashing"
	"github.com/tandem/tandem/internal/jsonx"
	"github.com/tandem/tandem/internal/typed"
)

// Refusal is why a write was not made: Err, or else the pairs in the way of Refused.
type Refusal struct {
	Err     error
	Refused *Record
	Overlap
}

func (v *View) columnsOf(keys, values typed.Column) flat.Columns {
	return flat.Columns{Sides: [2]typed.Column{keys, values}, Identities: [2]hashing.Identity{v.Table.Identity, v.Inverse.Table.Identity}}
}

// Columns copies the pairs at one instant.
func (v *View) Columns() flat.Columns {
	sides := v.ledger.layout.Columns(v.snapshot())
	return v.columnsOf(sides[v.side&1], sides[v.Inverse.side&1])
}

// Empty returns no pairs, with v's types and identities.
func (v *View) Empty() flat.Columns {
	types := &v.ledger.layout.Types
	return v.columnsOf(typed.MakeColumn(types[v.side&1], 0), typed.MakeColumn(types[v.Inverse.side&1], 0))
}

func (v *View) recordAt(c *flat.Columns, i int) *Record {
	if i < 0 {
		return nil
	}
	return v.newRecord(c.Sides[0].At(i), c.Sides[1].At(i))
}

// Distinct refuses the first pair of c that has a NaN, or shares a side with an
// earlier one.
func (v *View) Distinct(c flat.Columns) *Refusal {
	_, refusal := v.firstRepeat(&c)
	return refusal
}

func (v *View) firstRepeat(c *flat.Columns) (at int, refusal *Refusal) {
	keys, values := flat.Empty(&c.Identities[0], c.Sides[0]), flat.Empty(&c.Identities[1], c.Sides[1])
	for i := range c.Len() {
		key, value := c.Sides[0].At(i), c.Sides[1].At(i)
		if v.hasNaN(key, value) {
			return i, &Refusal{Err: hashing.ErrNaN}
		}
		if sameKey, sameValue := keys.Find(key), values.Find(value); sameKey >= 0 || sameValue >= 0 {
			return i, &Refusal{Refused: v.recordAt(c, i), Overlap: Overlap{v.recordAt(c, sameKey), v.recordAt(c, sameValue)}}
		}
		keys.Add(i)
		values.Add(i)
	}
	return -1, nil
}

// Decode reads JSON into columns like c's, which need not be one to one.
func Decode(c flat.Columns, data []byte) (flat.Columns, error) {
	k, v, err := jsonx.UnmarshalColumns(data, c.Sides[0].Type.Reflect(), c.Sides[1].Type.Reflect())
	for i := range v.Len() {
		if earlier := jsonx.CheckComparable(v.Index(i)); earlier != nil {
			err = earlier
			break
		}
	}
	if err != nil {
		return c, fmt.Errorf("bimap: decoding JSON: %w", err)
	}
	c.Sides = [2]typed.Column{typed.Reflected(c.Sides[0].Type, k), typed.Reflected(c.Sides[1].Type, v)}
	return c, nil
}
