package redisstore

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/tandem/tandem/store"
)

// request is one run of a script. A script answers with a list of strings, and
// must be safe to run again: both DB.run and go-redis's cluster client resend
// a request whose reply was lost.
type request struct {
	script  script
	keys    []string
	args    []any
	replies int  // the fewest strings in a good answer
	confirm bool // wait for replicas, if the DB was opened to
}

// run sends r until it gets a final answer, ctx ends or the timeout passes.
func (db *DB) run(ctx context.Context, r request) ([]string, error) {
	limited, cancel := context.WithTimeout(ctx, db.settings.timeout)
	defer cancel()
	var cause error
	for pause := 5 * time.Millisecond; ; pause = min(2*pause, 250*time.Millisecond) {
		reply, err := db.send(limited, r, "evalsha", r.script.hash)
		if redis.HasErrorPrefix(err, "NOSCRIPT") { // a restart or a failover empties the script cache
			reply, err = db.send(limited, r, "eval", r.script.source)
		}
		switch {
		case err == nil:
			return reply, nil
		case db.life.Err() != nil:
			return nil, db.wrap(store.ErrClosed)
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case !transient(err):
			return nil, db.wrap(translate(err))
		}
		// An attempt that the clock cut short says less than the one before it.
		if deadline, _ := limited.Deadline(); cause == nil || time.Now().Before(deadline) {
			cause = err
		}
		if cluster, ok := db.client.(*redis.ClusterClient); ok {
			cluster.ReloadState(limited) // go-redis does not when a node stops answering
		}
		select {
		case <-time.After(pause):
		case <-db.life.Done():
		case <-limited.Done():
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			return nil, db.wrap(fmt.Errorf("gave up after %v: %w", db.settings.timeout, cause))
		}
	}
}

func (db *DB) send(ctx context.Context, r request, verb, script string) ([]string, error) {
	args := append(make([]any, 0, 3+len(r.keys)+len(r.args)), verb, script, len(r.keys))
	for _, key := range r.keys {
		args = append(args, key)
	}
	a := &attempt{cmd: redis.NewStringSliceCmd(ctx, append(args, r.args...)...)}
	if r.confirm {
		a.replicas, a.patience = db.settings.replicas, time.Second
		if limit := db.settings.node.ReadTimeout; limit > 0 {
			a.patience = min(a.patience, limit/2)
		}
		a.patience = max(min(a.patience, db.settings.timeout/2), time.Millisecond) // 0 would be for ever
	}
	if err := db.client.Process(context.WithValue(ctx, attemptKey{}, a), a.cmd); err != nil {
		return nil, err
	}
	if a.replicas > 0 {
		n, err := a.wait.Result()
		if err != nil {
			return nil, err
		}
		if n < int64(a.replicas) {
			return nil, fmt.Errorf("%w: %d of %d confirmed the write", ErrReplicas, n, a.replicas)
		}
	}
	if len(a.cmd.Val()) < r.replies {
		return nil, fmt.Errorf("%w: a script's reply is too short", store.ErrCorrupt)
	}
	return a.cmd.Val(), nil
}

// attempt travels in a command's context to the node that go-redis picks for it.
type attempt struct {
	cmd      *redis.StringSliceCmd
	replicas int
	patience time.Duration
	wait     *redis.IntCmd // the WAIT that followed cmd on its latest connection
}

type attemptKey struct{}

// replicaWait is a hook on each node's client that sends WAIT right behind a
// script. WAIT covers only the writes of its own connection, and has no key to
// route it by; down here, MOVED and ASK have been followed already.
type replicaWait struct{ node *redis.Client }

func (replicaWait) DialHook(next redis.DialHook) redis.DialHook { return next }

func (h replicaWait) ProcessHook(next redis.ProcessHook) redis.ProcessHook {
	return func(ctx context.Context, cmd redis.Cmder) error {
		a, ok := ctx.Value(attemptKey{}).(*attempt)
		if !ok || a.replicas == 0 || cmd != redis.Cmder(a.cmd) { // a handshake shares the context
			return next(ctx, cmd)
		}
		_, err := h.node.Pipelined(ctx, func(p redis.Pipeliner) error { return p.Process(ctx, cmd) })
		return err
	}
}

func (replicaWait) ProcessPipelineHook(next redis.ProcessPipelineHook) redis.ProcessPipelineHook {
	return func(ctx context.Context, cmds []redis.Cmder) error {
		a, ok := ctx.Value(attemptKey{}).(*attempt)
		if !ok || !slices.Contains(cmds, redis.Cmder(a.cmd)) {
			return next(ctx, cmds)
		}
		if a.replicas > 0 {
			a.wait = redis.NewIntCmd(ctx, "wait", a.replicas, a.patience.Milliseconds())
			cmds = append(slices.Clip(cmds), a.wait)
		}
		if err := next(ctx, cmds); err != nil {
			return err
		}
		// A pipeline reports only its first command's error, and after a
		// redirection that command is ASKING.
		return a.cmd.Err()
	}
}

// passing lists the starts of the error replies that time can cure.
var passing = []string{
	"ASK ", "BUSY ", "CLUSTERDOWN ", "LOADING ", "MASTERDOWN ", "MOVED ", "NOREPLICAS ", "READONLY ",
	"TRYAGAIN ", "UNBLOCKED ", "WAIT cannot be used with replica", "max number of clients",
}

func transient(err error) bool {
	var reply redis.Error
	if errors.As(err, &reply) {
		return slices.ContainsFunc(passing, func(prefix string) bool { return redis.HasErrorPrefix(err, prefix) })
	}
	return !errors.Is(err, ErrEviction) && !errors.Is(err, store.ErrCorrupt)
}

// translate turns the error codes of the scripts into package store's errors.
func translate(err error) error {
	code, detail, _ := strings.Cut(err.Error(), " ")
	switch code {
	case "TANDEMLOST":
		return fmt.Errorf("%w: %s", store.ErrDataLost, detail)
	case "TANDEMABSENT":
		return store.ErrNotFound
	case "TANDEMVERSION":
		return fmt.Errorf("%w %.20q: this release reads version %s", store.ErrVersion, detail, version)
	case "TANDEMCORRUPT":
		return fmt.Errorf("%w: %s", store.ErrCorrupt, detail)
	case "WRONGTYPE":
		return fmt.Errorf("%w: a key holds another type of value", store.ErrCorrupt)
	}
	return err
}

// interruptible returns as soon as ctx ends. go-redis honours a deadline, but
// does not notice cancellation while it waits for a reply.
func interruptible[T any](ctx context.Context, f func() (T, error)) (T, error) {
	var zero, v T
	if ctx.Done() == nil {
		return f()
	}
	if err := ctx.Err(); err != nil {
		return zero, err
	}
	done := make(chan error, 1)
	go func() {
		var err error
		v, err = f()
		done <- err
	}()
	select {
	case err := <-done:
		return v, err
	case <-ctx.Done():
		return zero, ctx.Err()
	}
}
