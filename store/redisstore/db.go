// Package redisstore keeps the dictionaries and maps of package store in Redis,
// standalone or Cluster, where any number of processes can share them.
//
// Each step is one server-side script that is safe to send twice, so requests
// carry on through dropped connections, restarts and failovers. What survives
// those depends on the server's persistence and on [WithReplicas];
// docs/store.md has the table.
//
// go-redis logs failed dials to standard error, through a logger that belongs to
// the whole program. Replace it with redis.SetLogger.
package redisstore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/redis/go-redis/v9"

	"github.com/tandem/tandem/store"
)

// Errors wrap these, or those of package store; test for them with errors.Is.
var (
	// ErrEviction refuses a server whose maxmemory-policy may delete stored data.
	ErrEviction = errors.New("the server may evict keys")
	// ErrReplicas reports that fewer replicas than [WithReplicas] asks for
	// confirmed a write in time. The primary may hold it.
	ErrReplicas = errors.New("too few replicas")
)

// DB is a connection to a server or a cluster. It is a [store.Backend], and safe
// for concurrent use.
type DB struct {
	settings settings
	client   redis.UniversalClient
	addr     string

	life context.Context // ends at Close
	end  context.CancelFunc

	connections atomic.Uint64 // how many have been made

	lanesMu   sync.Mutex
	idleLanes []*lane
}

var _ store.Backend = (*DB)(nil)

// Open connects to the server at a URL of the form
//
//	redis://[[user]:password@]host[:port][/db][?parameters]
//
// or rediss:// for TLS, and finds out whether it is part of a cluster. The
// parameters are those of go-redis's ParseURL, wait_replicas, and addr=host:port,
// which names another node of the cluster to try and may be repeated.
//
// Open waits for one answer and does not retry. It refuses a server that may
// evict keys. No error from this package holds the password.
func Open(ctx context.Context, url string, opts ...Option) (*DB, error) {
	s, err := newSettings(url, opts)
	if err != nil {
		return nil, fmt.Errorf("redisstore: %w", err)
	}
	db := &DB{settings: s}
	db.settings.node.OnConnect = db.onConnect
	var first error
	for i, addr := range s.addrs {
		db.addr = addr
		if err = db.connect(ctx, i == 0); err == nil {
			db.life, db.end = context.WithCancel(context.Background())
			return db, nil
		}
		first = cmp.Or(first, db.wrap(err))
	}
	return nil, fmt.Errorf("redisstore: %w", first)
}

func (db *DB) connect(ctx context.Context, mayBeAlone bool) (err error) {
	options := *db.settings.node
	options.Addr = db.addr
	node := redis.NewClient(&options)
	db.client = node
	defer func() {
		if err != nil {
			_ = db.client.Close() // the first error is the one to report
		}
	}()
	info, err := interruptible(ctx, func() (string, error) { return node.Info(ctx, "cluster").Result() })
	if err != nil {
		return err
	}
	if infoField(info, "cluster_enabled") != "1" {
		if !mayBeAlone {
			return errors.New("not part of a cluster") // so it holds other data than the URL's host
		}
		node.AddHook(replicaWait{node})
		return nil
	}

	_ = node.Close() // it has served
	cluster := redis.NewClusterClient(db.settings.cluster())
	cluster.OnNewNode(func(node *redis.Client) { node.AddHook(replicaWait{node}) })
	db.client = cluster
	_, err = interruptible(ctx, func() (struct{}, error) {
		return struct{}{}, cluster.ForEachShard(ctx, func(ctx context.Context, node *redis.Client) error {
			// A node that is down is checked when it is first reached.
			if err := node.Ping(ctx).Err(); errors.Is(err, ErrEviction) {
				return fmt.Errorf("node %s: %w", node.Options().Addr, err)
			}
			return nil
		})
	})
	return err
}

// Close ends the requests under way and closes the connections.
func (db *DB) Close() error {
	db.end()
	if err := db.client.Close(); !errors.Is(err, redis.ErrClosed) {
		return db.wrap(err)
	}
	return nil
}

// onConnect refuses eviction on each new connection, so it also meets restarted
// and promoted servers. It uses INFO because hosted servers often forbid CONFIG.
func (db *DB) onConnect(ctx context.Context, conn *redis.Conn) error {
	db.connections.Add(1)
	info, err := conn.Info(ctx, "memory").Result()
	if err != nil {
		return err
	}
	// The volatile policies take only keys that expire, and ours never do.
	if policy := infoField(info, "maxmemory_policy"); policy != "noeviction" && !strings.HasPrefix(policy, "volatile-") {
		return evictionError(policy)
	}
	return nil
}

// evictionError has no Unwrap, because go-redis strips one layer from an error
// that comes out of a new connection.
type evictionError string

func (e evictionError) Is(target error) bool { return target == ErrEviction }

func (e evictionError) Error() string {
	return fmt.Sprintf("%v: its maxmemory-policy is %q; set it to noeviction", ErrEviction, string(e))
}

func infoField(info, name string) string {
	_, rest, _ := strings.Cut(info, "\n"+name+":")
	value, _, _ := strings.Cut(rest, "\r")
	return value
}

// wrap names the server, and keeps the password out: a server quotes the
// arguments of a command that it does not know, even AUTH's.
func (db *DB) wrap(err error) error {
	if err == nil {
		return nil
	}
	var reply redis.Error
	if password := db.settings.node.Password; password != "" && errors.As(err, &reply) {
		text, _, _ := strings.Cut(err.Error(), ", with args beginning with")
		if text = strings.ReplaceAll(text, password, "xxxxx"); text != err.Error() {
			err = errors.New(text)
		}
	}
	return fmt.Errorf("redis at %s: %w", db.addr, err)
}
