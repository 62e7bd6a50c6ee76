package store

import (
	"context"
	"fmt"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/intern"
)

// importStep is how many strings of an import share a request.
const importStep = 20_000

// Import inserts the strings of from, in order of id, waiting for the back end
// and leaving the cache alone. remap[i] is the id here of the string that from
// calls i; an empty dictionary with one partition keeps every id. It is not
// atomic: on an error it returns the table so far, and it is safe to try again.
func (d *Dictionary) Import(ctx context.Context, from *intern.Frozen) (remap []uint64, err error) {
	if d.opts.readOnly {
		return nil, d.wrap(ErrReadOnly)
	}
	remap = make([]uint64, 0, from.Len())
	var step []string
	var size int
	for id, s := range from.All() {
		if err := checkSize("string", len(s)); err != nil {
			return remap, d.wrap(err)
		}
		if step, size = append(step, s), size+len(s); len(step) < importStep && size < MaxSize && int(id) < from.Len()-1 {
			continue
		}
		ids, err := request(d, func() ([]uint64, error) { return d.raw.Insert(ctx, step) })
		if err != nil {
			return remap, d.wrap(err)
		}
		remap, step, size = append(remap, ids...), step[:0], 0
	}
	return remap, nil
}

// maxExportGaps keeps the gaps in a remap within a gigabyte.
const maxExportGaps = 1 << 28

// Export copies what [Dictionary.All] yields into memory, and waits as it does.
// remap[id] is the id in frozen of the string that has id here, or [intern.None]
// for a gap. With one partition and no skip there are none, so every id is kept. It
// refuses gaps of more than 2^28 ids in all, which would take a gigabyte of remap.
func (d *Dictionary) Export(ctx context.Context) (frozen *intern.Frozen, remap []uint32, err error) {
	var strings intern.DupIndexer
	var count uint32
	for e, err := range d.All(ctx) {
		if err != nil {
			return nil, nil, err
		}
		id, err := strings.TryInsert(e.Value)
		if err != nil {
			return nil, nil, d.wrap(err)
		} else if id != count {
			return nil, nil, d.wrap(fmt.Errorf("%w: string %.40q has two ids", ErrCorrupt, e.Value))
		}
		if e.ID-uint64(count) > maxExportGaps {
			return nil, nil, d.wrap(fmt.Errorf("the gaps below id %d are %w to export; use All or Backup", e.ID, ErrTooLarge))
		}
		for uint64(len(remap)) < e.ID {
			remap = append(remap, intern.None)
		}
		remap, count = append(remap, id), count+1
	}
	return strings.Freeze(), remap, nil
}

// Freeze loads a consistent snapshot of the pairs into memory, waiting for the back end.
// It reads page by page, and starts again if the map changes. The third try reads
// all in one step, which Redis refuses for a map of more than 250,000 pairs.
//
// It is a function because a Map's types need not be comparable.
func Freeze[K, V comparable](ctx context.Context, m *Map[K, V]) (*bimap.Frozen[K, V], error) {
	var pairs []bimap.Pair[K, V]
	var err error
	for _, limit := range []int{m.opts.pageSize, m.opts.pageSize, 0} {
		var steady bool
		if pairs, steady, err = m.load(ctx, limit); err != nil {
			return nil, m.wrap(err)
		} else if steady {
			break
		}
	}
	live, err := bimap.Collect(func(yield func(K, V) bool) {
		for _, p := range pairs {
			if !yield(p.Key, p.Value) {
				return
			}
		}
	})
	if err != nil { // two encodings decode to one value
		return nil, m.wrap(err)
	}
	return live.Freeze(), nil
}

// load reads every pair, unless the map changes between two pages.
func (m *Map[K, V]) load(ctx context.Context, limit int) (pairs []bimap.Pair[K, V], steady bool, err error) {
	var revision uint64
	for page, err := range m.pages(ctx, limit) {
		if err != nil || pairs != nil && page.Revision != revision {
			return nil, false, err
		}
		revision = page.Revision
		for _, raw := range page.Pairs {
			p, err := m.decodePair(raw)
			if err != nil {
				return nil, false, err
			}
			pairs = append(pairs, p)
		}
	}
	return pairs, true, nil
}
