package redisstore

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strconv"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/store"
)

// rawMap lives in one slot, so that one script can change both directions.
type rawMap struct {
	db    *DB
	keys  []string
	epoch string
}

type (
	pair    = bimap.Pair[string, string]
	overlap = bimap.Overlap[string, string]
)

// sidePrefix starts the fields of each store.Side, and sideEnd sorts just after them.
var sidePrefix, sideEnd = [2]string{"k", "v"}, [2]string{"l", "w"}

// RawMap implements [store.Backend]; use [store.OpenMap].
func (db *DB) RawMap(ctx context.Context, name string, readOnly bool) (store.RawMap, error) {
	keys := []string{keyName("map", name, 0), keyName("order", name, 0), keyName("lanes", name, 0)}
	h, err := db.header(ctx, keys[0], readHeader, header{})
	if errors.Is(err, store.ErrNotFound) && !readOnly {
		h, err = db.header(ctx, keys[0], createHeader, newHeader(1))
	}
	if err != nil {
		return nil, err
	}
	return &rawMap{db, keys, h.epoch}, nil
}

func (m *rawMap) read(ctx context.Context, op string, args ...any) ([]string, error) {
	return m.db.runInterruptibly(ctx, request{
		script: mapScript, keys: m.keys, args: append([]any{m.epoch, op}, args...), replies: 1,
	})
}

// A lane carries one write at a time, and numbers them. The server keeps the
// result of each lane's last write, and gives a retry that result again: without
// it, an Insert whose reply was lost would conflict with itself.
type lane struct {
	id     string
	writes uint64
}

func (db *DB) takeLane() *lane {
	db.lanesMu.Lock()
	defer db.lanesMu.Unlock()
	n := len(db.idleLanes)
	if n == 0 {
		return &lane{id: rand.Text()}
	}
	l := db.idleLanes[n-1]
	db.idleLanes = db.idleLanes[:n-1]
	return l
}

func (db *DB) releaseLane(l *lane) {
	db.lanesMu.Lock()
	defer db.lanesMu.Unlock()
	db.idleLanes = append(db.idleLanes, l)
}

func (m *rawMap) write(ctx context.Context, op string, fields ...any) ([]string, error) {
	l := m.db.takeLane()
	defer m.db.releaseLane(l)
	l.writes++
	return m.db.runInterruptibly(ctx, request{
		script: mapScript, keys: m.keys, args: append([]any{m.epoch, op, l.id, l.writes}, fields...),
		replies: 2, confirm: true,
	})
}

// unprefix returns what a field holds; "" is a field that is absent.
func unprefix(field string) (string, bool) {
	if field == "" {
		return "", false
	}
	return field[1:], true
}

func (m *rawMap) number(digits string) (int64, error) {
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil {
		return 0, m.db.wrap(fmt.Errorf("%w: %.40q is not a number", store.ErrCorrupt, digits))
	}
	return n, nil
}

func (m *rawMap) Get(ctx context.Context, by store.Side, key string) (string, bool, error) {
	reply, err := m.read(ctx, "get", sidePrefix[by]+key)
	if err != nil {
		return "", false, err
	}
	value, found := unprefix(reply[0])
	return value, found, nil
}

func (m *rawMap) Put(ctx context.Context, by store.Side, key, value string, rebind bool) (refusal overlap, err error) {
	op := "insert"
	if rebind {
		op = "put"
	}
	reply, err := m.write(ctx, op, sidePrefix[by]+key, sidePrefix[1-by]+value)
	if err != nil {
		return refusal, err
	}
	if old, ok := unprefix(reply[0]); ok {
		refusal.KeyTaken, refusal.ByKey = true, pair{Key: key, Value: old}
	}
	if holder, ok := unprefix(reply[1]); ok {
		refusal.ValueTaken, refusal.ByValue = true, pair{Key: holder, Value: value}
	}
	return refusal, nil
}

func (m *rawMap) Delete(ctx context.Context, by store.Side, keys []string) (int, string, error) {
	fields := make([]any, len(keys))
	for i, key := range keys {
		fields[i] = sidePrefix[by] + key
	}
	reply, err := m.write(ctx, "delete", fields...)
	if err != nil {
		return 0, "", err
	}
	n, err := m.number(reply[0])
	value, _ := unprefix(reply[1])
	return int(n), value, err
}

func (m *rawMap) Len(ctx context.Context) (int64, error) {
	reply, err := m.read(ctx, "len")
	if err != nil {
		return 0, err
	}
	return m.number(reply[0])
}

// Scan walks a sorted set, because HSCAN may return a field twice, and weeding
// out repeats would take memory for every key. The cursor is the last field returned.
func (m *rawMap) Scan(ctx context.Context, by store.Side, cursor string, limit int) (page store.Page, err error) {
	from := "[" + sidePrefix[by]
	if cursor != "" {
		from = "(" + cursor
	}
	limit = min(limit, 10*maxFields)
	reply, err := m.read(ctx, "scan", from, "("+sideEnd[by], limit)
	if err != nil {
		return page, err
	}
	revision, err := m.number(reply[0])
	page.Revision = uint64(revision)
	for rest := reply[1:]; len(rest) >= 2; rest = rest[2:] {
		key, _ := unprefix(rest[0])
		value, ok := unprefix(rest[1])
		if !ok {
			return page, m.db.wrap(fmt.Errorf("%w: key %.40q has no value", store.ErrCorrupt, key))
		}
		if page.Pairs = append(page.Pairs, pair{Key: key, Value: value}); len(page.Pairs) == limit {
			page.Next = rest[0]
		}
	}
	return page, err
}
