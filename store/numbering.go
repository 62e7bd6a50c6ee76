package store

import (
	"context"
	"fmt"
	"iter"
	"slices"
)

// maxNumber bounds the numbers of a partition. A Redis script counts in doubles, which are
// exact up to twice this, and with MaxPartitions an id still takes only 62 bits.
const maxNumber = 1 << 52

// Skip retires the next n ids of every partition, so that ids lost since a backup are never
// given to other strings. Retired ids have no string, and take no room. No partition can go
// past 2^52 ids. It waits for the back end; after an error, some partitions may have moved,
// and it is safe to try again.
//
// A release that lacks Skip then refuses the dictionary, or in bbolt the file, with [ErrVersion].
func (d *Dictionary) Skip(ctx context.Context, n uint64) error {
	if d.opts.readOnly {
		return d.wrap(ErrReadOnly)
	}
	numbering, err := supporting[RawNumbering](d.raw, "skip ids")
	if err != nil {
		return d.wrap(err)
	}
	parts, err := d.partitions(ctx)
	if err != nil || n == 0 {
		return d.wrap(err)
	}
	if slices.ContainsFunc(parts, func(p Partition) bool { return n > maxNumber || p.Next+n > maxNumber }) {
		return d.wrap(fmt.Errorf("a skip of %d ids is %w: a partition has %d in all", n, ErrTooLarge, uint64(maxNumber)))
	}
	for i, p := range parts {
		if _, err := request(d, func() (struct{}, error) { return struct{}{}, numbering.Advance(ctx, i, p.Next+n) }); err != nil {
			return d.wrap(err)
		}
	}
	return nil
}

func (d *Dictionary) partitions(ctx context.Context) ([]Partition, error) {
	return request(d, func() ([]Partition, error) {
		if numbering, ok := d.raw.(RawNumbering); ok {
			return numbering.Partitions(ctx)
		}
		_, end, err := d.raw.Len(ctx)
		return []Partition{{Next: end}}, err
	})
}

// usedIDs yields the ids that are not retired, in order. It passes over a gap in one step.
func usedIDs(parts []Partition) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		parts, cursors := slices.Clone(parts), make([]uint64, len(parts))
		for n, next := uint64(0), uint64(0); n != None; n = next {
			next = None
			for i := range parts {
				p, at := &parts[i], &cursors[i]
				for len(p.Retired) > 0 && p.Retired[0].From <= *at {
					*at, p.Retired = max(*at, p.Retired[0].To), p.Retired[1:]
				}
				if *at == n && n < p.Next {
					if !yield(n*uint64(len(parts)) + uint64(i)) {
						return
					}
					*at++
				}
				if *at < p.Next {
					next = min(next, *at)
				}
			}
		}
	}
}

// All yields the entries in order of id, waiting for the back end once a page
// and leaving the cache alone. Every entry that was there at the start comes
// once; later ones may. The loop body may call anything. An error ends it.
func (d *Dictionary) All(ctx context.Context) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		parts, err := d.partitions(ctx)
		if err == nil {
			err = d.eachEntry(ctx, parts, func(e Entry) bool { return yield(e, nil) })
		}
		if err != nil {
			yield(Entry{ID: None}, d.wrap(err))
		}
	}
}

func (d *Dictionary) eachEntry(ctx context.Context, parts []Partition, yield func(Entry) bool) (err error) {
	var ids []uint64
	flush := func() bool {
		var page []Entry
		page, err = request(d, func() ([]Entry, error) { return d.raw.Values(ctx, ids) })
		ids = ids[:0]
		return err == nil && !slices.ContainsFunc(page, func(e Entry) bool { return !yield(e) })
	}
	for id := range usedIDs(parts) {
		if ids = append(ids, id); len(ids) == d.opts.pageSize && !flush() {
			return err
		}
	}
	if len(ids) > 0 {
		flush()
	}
	return err
}
