package redisstore

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"

	"github.com/tandem/tandem/store"
)

// dictionary gives each string to the partition that its hash picks. The string
// numbered n in partition p of P has the id n*P + p.
type dictionary struct {
	db    *DB
	parts []*partition

	checked atomic.Uint64 // db.connections when every partition last answered
}

const (
	textPrefix   = "s"
	numberPrefix = "i"
)

// RawDictionary implements [store.Backend]; use [store.OpenDictionary].
func (db *DB) RawDictionary(ctx context.Context, name string, partitions int, readOnly bool) (store.RawDictionary, error) {
	// Partitions lie on different nodes, so creation takes steps: the first
	// partition, which fixes their number; the others; and a ready flag in the
	// first. Any writer finishes a creation that it finds half done. Once the flag is
	// set nobody creates a partition, so one that is missing has been lost.
	first := keyName("dict", name, 0)
	h, err := db.header(ctx, first, readHeader, header{})
	if errors.Is(err, store.ErrNotFound) && !readOnly {
		h, err = db.startCreating(ctx, name, partitions)
	}
	switch {
	case err != nil:
		return nil, err
	case partitions != 0 && partitions != h.partitions:
		return nil, db.wrap(fmt.Errorf("cannot have %d partitions: it was created with %d", partitions, h.partitions))
	case !h.ready && readOnly:
		return nil, db.wrap(fmt.Errorf("%w: its creation is unfinished", store.ErrNotFound))
	}

	d := &dictionary{db: db}
	for i := range h.partitions {
		d.parts = append(d.parts, db.newPartition(keyName("dict", name, i), h.epoch))
	}
	// With replica waits, a creation that was never confirmed is confirmed here:
	// ids in one partition are no use if a failover loses the header in another.
	if !readOnly && (!h.ready || db.settings.replicas > 0) {
		if err := d.finishCreating(ctx, h); err != nil {
			return nil, err
		}
	}
	if _, _, err := d.Len(ctx); err != nil { // finds a lost partition now
		return nil, err
	}
	return d, nil
}

// startCreating creates the first partition, unless the second has outlived it.
func (db *DB) startCreating(ctx context.Context, name string, partitions int) (header, error) {
	first := keyName("dict", name, 0)
	_, err := db.header(ctx, keyName("dict", name, 1), readHeader, header{})
	if errors.Is(err, store.ErrNotFound) {
		return db.header(ctx, first, createHeader, newHeader(partitions))
	} else if err != nil {
		return header{}, err
	}
	h, err := db.header(ctx, first, readHeader, header{}) // another client may just have made both
	if errors.Is(err, store.ErrNotFound) {
		err = db.wrap(fmt.Errorf("%w: the first partition is gone", store.ErrDataLost))
	}
	return h, err
}

func (d *dictionary) finishCreating(ctx context.Context, h header) error {
	step := func(i int, mode openMode) error {
		got, err := d.db.header(ctx, d.parts[i].keys[0], mode, h)
		if err == nil && got.epoch != h.epoch {
			err = d.db.wrap(fmt.Errorf("%w: partition %d belongs to another dictionary of this name", store.ErrDataLost, i))
		}
		return err
	}
	if !h.ready {
		if err := d.each(func(i int) bool { return i > 0 }, func(i int) error { return step(i, createHeader) }); err != nil {
			return err
		}
	}
	return step(0, markReady)
}

// each calls f, concurrently, with the number of each wanted partition.
func (d *dictionary) each(wanted func(int) bool, f func(int) error) error {
	errs := make([]error, len(d.parts))
	var wg sync.WaitGroup
	own := -1 // the caller takes one, so a single string starts no goroutine
	for i := range d.parts {
		switch {
		case !wanted(i):
		case own < 0:
			own = i
		default:
			wg.Add(1)
			go func() {
				defer wg.Done()
				errs[i] = f(i)
			}()
		}
	}
	if own >= 0 {
		errs[own] = f(own)
	}
	wg.Wait()
	var worst error
	for _, err := range errs {
		if worst == nil || errors.Is(err, store.ErrDataLost) {
			worst = err
		}
	}
	return worst
}

// share is one partition's fields of a batch, and their places in it.
type share struct {
	at     []int
	fields []string
}

func newShares(items, partitions int) []share {
	shares := make([]share, partitions)
	if n := items / partitions; n > 1 {
		for p := range shares {
			shares[p] = share{make([]int, 0, n), make([]string, 0, n)}
		}
	}
	return shares
}

func (s *share) add(at int, field string) {
	s.at, s.fields = append(s.at, at), append(s.fields, field)
}

func (d *dictionary) Insert(ctx context.Context, ss []string) ([]uint64, error) {
	return d.ids(ctx, true, ss)
}

func (d *dictionary) Lookup(ctx context.Context, ss []string) ([]uint64, error) {
	return d.ids(ctx, false, ss)
}

func (d *dictionary) ids(ctx context.Context, bind bool, ss []string) ([]uint64, error) {
	stride := uint64(len(d.parts))
	shares := newShares(len(ss), len(d.parts))
	for i, s := range ss {
		shares[xxhash.Sum64String(s)%stride].add(i, textPrefix+s)
	}
	ids := make([]uint64, len(ss))
	return ids, d.ask(ctx, bind, shares, func(p uint64, i int, partner string, count uint64) error {
		if partner == "" && !bind {
			ids[i] = store.None
			return nil
		}
		digits, ok := strings.CutPrefix(partner, numberPrefix)
		n, err := strconv.ParseUint(digits, 10, 64)
		if !ok || err != nil || n >= count {
			return d.db.wrap(fmt.Errorf("%w: string %.40q has a bad id", store.ErrCorrupt, ss[i]))
		}
		ids[i] = n*stride + p
		return nil
	})
}

func (d *dictionary) Values(ctx context.Context, ids []uint64) ([]store.Entry, error) {
	stride := uint64(len(d.parts))
	shares := newShares(len(ids), len(d.parts))
	for i, id := range ids {
		shares[id%stride].add(i, numberPrefix+strconv.FormatUint(id/stride, 10))
	}
	entries := make([]store.Entry, len(ids))
	err := d.ask(ctx, false, shares, func(_ uint64, i int, partner string, count uint64) error {
		if ids[i]/stride >= count {
			entries[i].ID = store.None
			return nil
		}
		s, ok := strings.CutPrefix(partner, textPrefix)
		if !ok {
			return d.db.wrap(fmt.Errorf("%w: id %d has no string", store.ErrCorrupt, ids[i]))
		}
		entries[i] = store.Entry{ID: ids[i], Value: s}
		return nil
	})
	return slices.DeleteFunc(entries, func(e store.Entry) bool { return e.ID == store.None }), err
}

// ask sends each partition its share of a batch.
//
// After a new connection it then checks every partition. A server that restarted
// may have lost the end of one and none of another, whose new ids would otherwise
// be mixed with the lost ones.
func (d *dictionary) ask(ctx context.Context, bind bool, shares []share, take func(p uint64, at int, partner string, count uint64) error) error {
	err := d.each(func(p int) bool { return len(shares[p].at) > 0 }, func(p int) error {
		_, err := d.parts[p].ask(ctx, bind, shares[p], func(at int, partner string, count uint64) error {
			return take(uint64(p), at, partner, count)
		})
		return err
	})
	if err == nil && len(d.parts) > 1 && d.checked.Load() != d.db.connections.Load() {
		_, _, err = d.Len(ctx)
	}
	return err
}

func (d *dictionary) Len(ctx context.Context) (n int64, end uint64, err error) {
	counts, connections := make([]uint64, len(d.parts)), d.db.connections.Load()
	err = d.each(func(int) bool { return true }, func(p int) (err error) {
		counts[p], err = d.parts[p].ask(ctx, false, share{}, nil)
		return err
	})
	if err != nil {
		return 0, 0, err
	}
	d.checked.Store(connections)
	for p, count := range counts {
		if count > 0 {
			n, end = n+int64(count), max(end, (count-1)*uint64(len(counts))+uint64(p)+1)
		}
	}
	return n, end, nil
}
