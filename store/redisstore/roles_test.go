package redisstore_test

import (
	"context"
	"errors"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/tandem/tandem/internal/testonly/redistest"
	"github.com/tandem/tandem/store"
	st "github.com/tandem/tandem/store/internal/storetest"
	"github.com/tandem/tandem/store/redisstore"
	"github.com/tandem/tandem/store/storetest"
)

func pair(t *testing.T, args ...string) (primary, replica *redistest.Server) {
	args = append(args, "--repl-ping-replica-period", "1")
	primary, replica = redistest.Start(t, args...), redistest.Start(t, args...)
	replica.Follow(primary)
	replica.AwaitSync()
	return primary, replica
}

func borrow(t *testing.T, client redis.UniversalClient, opts ...redisstore.Option) *redisstore.DB {
	t.Helper()
	db, err := redisstore.OpenClient(t.Context(), client, append([]redisstore.Option{patient}, opts...)...)
	st.Check(t, err)
	t.Cleanup(func() { st.Check(t, db.Close()) })
	return db
}

// brief is for a call that must give up. It leaves the calls before it time enough.
var brief = redisstore.WithTimeout(3 * time.Second)

func TestADemotedPrimaryGivesNoAnswer(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	old, promoted := pair(t, "--replica-read-only", "no")
	old.Do("acl", "setuser", "app", "on", ">"+secret, "~*", "+@all", "-@dangerous")
	url := withUser("redis", "app", secret, old.Addr)
	st.Check(t, st.Map(t, open(t, url+waitForOne), "m").Put(ctx, "k", "old"))
	db := open(t, url, brief)
	d, m := st.Dictionary(t, db, "d"), st.Map(t, db, "m")

	promoted.Do("replicaof", "no", "one")
	cutReplication(promoted)
	old.Follow(promoted)
	st.Check(t, st.Map(t, open(t, promoted.URL()), "m").Put(ctx, "k", "new"))
	errs := make([]error, 3)
	st.Together(t, len(errs), func(i int) error {
		switch i {
		case 0:
			_, _, errs[i] = m.Get(ctx, "k")
		case 1:
			_, errs[i] = d.Insert(ctx, "a")
		default:
			_, errs[i] = redisstore.Open(ctx, url)
		}
		return nil
	})
	for _, err := range errs {
		st.Is(t, err, redisstore.ErrNotPrimary)
	}
}

func TestALaggingReplicaIsNoLoss(t *testing.T) {
	t.Parallel()
	primary, replica := pair(t)
	proxy := redistest.StartProxy(t, primary)
	d := st.Dictionary(t, open(t, proxy.URL(), brief), "d")
	cutReplication(primary)
	st.Insert(t, d, "b")

	proxy.Lead(replica)
	primary.Do("client", "kill", "type", "normal")
	_, err := d.Len(t.Context())
	st.Is(t, err, redisstore.ErrNotPrimary)
	proxy.Lead(primary) // the connection to the replica must not outlive this
	st.Same(t, st.Insert(t, d, "c", "b"), []uint64{1, 0})
	st.Equal(t, d.Stats().Retries > 0, true)
}

// The client would wait an hour for the frozen node, so only asking the others can end the call.
func TestAFrozenPrimaryIsLeftBehind(t *testing.T) {
	t.Parallel()
	c := redistest.StartCluster(t)
	own := redis.NewClusterClient(&redis.ClusterOptions{Addrs: []string{c.Primaries[0].Addr}, ReadTimeout: time.Hour})
	defer func() { st.Check(t, own.Close()) }()
	db := open(t, c.URL()+"?read_timeout=1h")
	st.Insert(t, st.Dictionary(t, open(t, c.URL()+waitForOne), "d"), "a")
	st.Check(t, st.Map(t, open(t, c.URL()+waitForOne), "d").Put(t.Context(), "a", "1"))
	ds, m := []*store.Dictionary{st.Dictionary(t, db, "d"), st.Dictionary(t, borrow(t, own), "d")}, st.Map(t, db, "d")
	i, _ := holder(t, c, "*:d")

	c.DetectFailures(i)
	defer c.Primaries[i].Freeze()()
	start := time.Now()
	st.Together(t, 3, func(i int) (err error) {
		if i == 2 {
			return m.Put(t.Context(), "a", "2")
		}
		_, err = ds[i].Insert(t.Context(), "b")
		return err
	})
	t.Log("the calls took", time.Since(start))
}

func TestSentinelFailoverLosesNoID(t *testing.T) {
	t.Parallel()
	primary, replica := pair(t)
	sentinel := redistest.Start(t, "--sentinel")
	host, port, _ := net.SplitHostPort(primary.Addr)
	sentinel.Do("sentinel", "monitor", "main", host, port, 1)
	sentinel.Do("sentinel", "set", "main", "down-after-milliseconds", 60_000, "failover-timeout", 2000)
	refused(t, sentinel.URL(), "a Sentinel")
	redistest.Eventually(t, "the sentinel knows the replica", func() bool {
		return strings.Contains(sentinel.Do("sentinel", "replicas", "main").String(), "master-link-status ok")
	})

	client := redis.NewFailoverClient(&redis.FailoverOptions{MasterName: "main", SentinelAddrs: []string{sentinel.Addr}})
	defer func() { st.Check(t, client.Close()) }()
	d := st.Dictionary(t, borrow(t, client, redisstore.WithReplicas(1)), "d", store.WithPartitions(2))
	words, given := st.Words("w", 600), make(chan uint64, 600)
	go func() {
		defer close(given)
		for _, word := range words {
			id, err := d.Insert(t.Context(), word)
			given <- id
			if err != nil {
				t.Error(err)
				return
			}
		}
	}()
	var ids []uint64
	for id := range given {
		if ids = append(ids, id); len(ids) == 20 {
			primary.Kill()
			sentinel.Do("sentinel", "set", "main", "down-after-milliseconds", 500)
			redistest.Eventually(t, "the replica takes over", func() bool { return replica.Info("role") == "master" })
			sentinel.Do("sentinel", "set", "main", "down-after-milliseconds", 60_000)
			primary.Restart() // empty; the writer needs it as a replica
			primary.Follow(replica)
		}
	}
	st.Holds(t, st.Dictionary(t, open(t, replica.URL()), "d"), words, ids)
}

// counting is a hook that a caller might have.
type counting chan struct{}

func (counting) DialHook(next redis.DialHook) redis.DialHook          { return next }
func (counting) ProcessHook(next redis.ProcessHook) redis.ProcessHook { return next }

func (c counting) ProcessPipelineHook(next redis.ProcessPipelineHook) redis.ProcessPipelineHook {
	return func(ctx context.Context, cmds []redis.Cmder) error {
		if cmds[0].Name() == "evalsha" {
			select {
			case c <- struct{}{}:
			default:
			}
		}
		return next(ctx, cmds)
	}
}

func TestTheCallersOwnClient(t *testing.T) {
	t.Parallel()
	hook := make(counting, 1)
	client := redis.NewClient(&redis.Options{Addr: redistest.Start(t).Addr, ReadTimeout: time.Minute})
	client.AddHook(hook)
	storetest.Run(t, storetest.Target{Connect: func(t *testing.T) store.Backend { return borrow(t, client) }})
	storetest.RunClosed(t, borrow(t, client))
	st.Equal(t, len(hook), 1)

	d := st.Dictionary(t, borrow(t, client), "d")
	st.Check(t, errors.Join(client.Ping(t.Context()).Err(), client.Close()))
	_, err := d.Len(t.Context())
	st.Is(t, err, store.ErrClosed)
	_, err = redisstore.OpenClient(t.Context(), nil)
	st.Says(t, err, "*redis.ClusterClient")
}
