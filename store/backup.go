package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"
)

// Backup writes the dictionary to w as a versioned stream with checksums, a page at a time.
// Others may write meanwhile: the stream holds at least every id that was returned before
// the call, and what was skipped. It waits for the back end and for w. After an error, what
// it has written is refused by [RestoreDictionary].
func (d *Dictionary) Backup(ctx context.Context, w io.Writer) error {
	parts, err := d.partitions(ctx)
	if err != nil {
		return d.wrap(err)
	}
	out := newBackupWriter(w, parts)
	if err := d.eachEntry(ctx, parts, out.add); err != nil {
		return d.wrap(err)
	}
	if err := out.finish(); err != nil {
		return d.wrap(fmt.Errorf("writing the backup: %w", err))
	}
	return nil
}

// RestoreDictionary makes a new dictionary with the ids and partitions of a backup, and opens
// it. A backup of one partition fits either back end. It reads r to its end, in memory that
// does not grow with the number of strings, and waits for the back end.
//
// A name in use is [ErrExists]. A stream that is cut, altered or no backup is [ErrCorrupt],
// and a later format [ErrVersion]. Nobody can open the dictionary until it is whole, and a
// failure removes it. If ids were given out after the backup, call [Dictionary.Skip] before
// any writer starts.
func RestoreDictionary(ctx context.Context, db Backend, name string, r io.Reader) (*Dictionary, error) {
	if err := restore(ctx, db, name, r); err != nil {
		return nil, named("dictionary", name, fmt.Errorf("restoring: %w", err))
	}
	return OpenDictionary(ctx, db, name, WithMustExist())
}

// discardPatience is how long a failed restore tries to clean up, even if its context has ended.
const discardPatience = 10 * time.Second

func restore(ctx context.Context, db Backend, name string, r io.Reader) error {
	restorer, err := supporting[RawRestorer](db, "restore")
	if err != nil {
		return err
	}
	in, err := newBackupReader(r)
	if err != nil {
		return err
	}
	draft, err := restorer.RawDraft(ctx, name, len(in.ends))
	if err != nil {
		return err
	}
	if err = refill(ctx, draft, in); err == nil {
		err = draft.Publish(ctx)
	}
	if err != nil {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), discardPatience)
		defer cancel()
		if stuck := draft.Discard(ctx); stuck != nil {
			return errors.Join(err, fmt.Errorf("its unfinished copy is left, until it is restored again or dropped: %w", stuck))
		}
	}
	return err
}

// refill inserts each string as a user would, and checks that it gets its old id. So no
// stream can make a dictionary that inserts could not have made.
func refill(ctx context.Context, draft RawDraft, in *backupReader) error {
	stride, next := uint64(len(in.ends)), make([]uint64, len(in.ends))
	var ids []uint64
	var ss []string
	size := 0
	flush := func() error {
		got, err := draft.Insert(ctx, ss)
		if err == nil && !slices.Equal(got, ids) {
			err = damaged("a string comes twice, or is in the wrong partition")
		}
		ids, ss, size = ids[:0], ss[:0], 0
		return err
	}
	advance := func(p int, to uint64) (err error) {
		if to > next[p] {
			if err = flush(); err == nil {
				err = draft.Advance(ctx, p, to)
			}
		}
		return err
	}
	for e, err := range in.entries {
		p := int(e.ID % stride)
		if err == nil {
			err = advance(p, e.ID/stride)
		}
		ids, ss, size, next[p] = append(ids, e.ID), append(ss, e.Value), size+len(e.Value), e.ID/stride+1
		if err == nil && (len(ss) == importStep || size > 8*frameSize) {
			err = flush()
		}
		if err != nil {
			return err
		}
	}
	for p, end := range in.ends {
		if err := advance(p, end); err != nil {
			return err
		}
	}
	return flush()
}
