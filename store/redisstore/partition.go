package redisstore

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strconv"

	"github.com/tandem/tandem/store"
	"github.com/tandem/tandem/store/internal/combine"
)

// partition is a client's view of one hash of a dictionary.
//
//  1. Each script run that binds strings leaves a mark under the new count: a
//     hash of the mark before it and a nonce. So a count and its mark stand for
//     the partition's whole history up to that count.
//  2. seen covers every binding that this client has been shown, and each run
//     first checks that the server still has it. That catches a partition that
//     was emptied or rolled back, even if others have since filled it again.
//  3. One run is in flight at a time, or two could straddle a loss and each pass
//     the check. Concurrent callers share runs instead.
//  4. When waiting for replicas, seen advances, and a reply is used, only once
//     the replicas have that much, whoever wrote it.
type partition struct {
	db    *DB
	keys  []string
	queue *combine.Queue[*query]
	seen  head // belongs to the queue's goroutine
}

type head struct{ count, mark string }

// query is fields to read, or to bind if they are new.
type query struct {
	bind   bool
	fields []string

	partners []string // "" for a field that is absent
	count    uint64
}

// maxFields bounds a run. A script blocks the server, and Lua can pass only some
// 8,000 arguments to a command, of which a new string takes four.
const maxFields = 1000

// weight counts a long field as several, which bounds a run's bytes too.
func weight(field string) int { return 1 + len(field)/(8<<10) }

func (db *DB) newPartition(key, epoch string) *partition {
	p := &partition{db: db, keys: []string{key}, seen: head{"0", epoch}}
	p.queue = combine.New(maxFields, p.run)
	return p
}

// ask gives take the place and partner of each field of s, and the count at the
// instant it was read. It returns the partition's latest count.
func (p *partition) ask(ctx context.Context, bind bool, s share, take func(at int, partner string, count uint64) error) (uint64, error) {
	for {
		var n, total int
		for ; n < len(s.fields) && (n == 0 || total+weight(s.fields[n]) <= maxFields); n++ {
			total += weight(s.fields[n])
		}
		q := &query{bind: bind, fields: s.fields[:n]}
		if err := p.queue.Do(ctx, q, total); err != nil {
			return 0, err
		}
		for i, partner := range q.partners {
			if err := take(s.at[i], partner, q.count); err != nil {
				return 0, err
			}
		}
		if s = (share{s.at[n:], s.fields[n:]}); len(s.at) == 0 {
			return q.count, nil
		}
	}
}

func (p *partition) run(queries []*query) error {
	var binds, reads []*query
	var toBind, total int
	for _, q := range queries {
		if total += len(q.fields); q.bind {
			binds, toBind = append(binds, q), toBind+len(q.fields)
		} else {
			reads = append(reads, q)
		}
	}
	queries = append(binds, reads...)

	const confirmArg = 4
	waits := p.db.settings.replicas > 0
	r := request{script: dictionaryScript, keys: p.keys, replies: total + 2, confirm: waits && toBind > 0}
	r.args = append(make([]any, 0, 5+total), p.seen.count, p.seen.mark, rand.Uint64(), toBind, r.confirm)
	for _, q := range queries {
		for i := range q.fields {
			r.args = append(r.args, &q.fields[i]) // a pointer fits an interface without allocating
		}
	}
	reply, err := p.db.run(p.db.life, r)
	if err == nil && waits && !r.confirm && reply[total] != p.seen.count { // invariant 4
		r.confirm, r.args[confirmArg] = true, true
		reply, err = p.db.run(p.db.life, r)
	}
	if err != nil {
		return err
	}
	count, err := strconv.ParseUint(reply[total], 10, 64)
	if err != nil {
		return p.db.wrap(fmt.Errorf("%w: key %q has a bad count", store.ErrCorrupt, p.keys[0]))
	}
	p.seen = head{reply[total], reply[total+1]}
	for _, q := range queries {
		q.partners, q.count, reply = reply[:len(q.fields)], count, reply[len(q.fields):]
	}
	return nil
}
