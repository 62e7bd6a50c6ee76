package storefaults

import (
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tandem/tandem/internal/testonly/redistest"
)

// shard is a primary and its replica, in either order.
type shard [2]*redistest.Server

// cluster takes one fault at a time, and heals after each.
type cluster struct {
	t      *testing.T
	rng    *rand.Rand
	shards []shard
}

func (c *cluster) heal() {
	for i, s := range c.shards {
		redistest.Eventually(c.t, "a shard has a primary, and a replica in step", func() bool {
			if s[0].Info("role") != "master" {
				s[0], s[1] = s[1], s[0]
			}
			return s[0].Info("role") == "master" && s[1].Info("master_link_status") == "up" && strings.Contains(s[0].Info("slave0"), "online")
		})
		c.shards[i] = s
	}
	for _, s := range c.shards {
		for _, node := range s {
			redistest.Eventually(c.t, "every node sees a sound cluster", func() bool {
				ctx := context.Background()
				nodes := node.Client.ClusterNodes(ctx).Val()
				return strings.Contains(node.Client.ClusterInfo(ctx).Val(), "cluster_state:ok") && !strings.Contains(nodes, ",fail") &&
					!slices.ContainsFunc(c.shards, func(s shard) bool { return strings.Count(nodes, " "+s[0].ID()) != 1 })
			})
		}
	}
}

func (c *cluster) pick() shard { return c.shards[c.rng.IntN(len(c.shards))] }

// failOver keeps a primary away until its replica has taken over. No failover starts
// otherwise, so that a stalled machine cannot add a fault of its own.
func (c *cluster) failOver(s shard, away func() (back func())) {
	back := away()
	s[1].Do("config", "set", "cluster-replica-no-failover", "no")
	redistest.Eventually(c.t, "the replica takes over", func() bool { return s[1].Info("role") == "master" })
	s[1].Do("config", "set", "cluster-replica-no-failover", "yes")
	back()
	redistest.Eventually(c.t, "the old primary follows", func() bool { return s[0].Info("role") == "slave" })
}

type fault struct {
	name string
	do   func(*cluster)
}

// harmless faults must lose nothing, since the writers wait for every replica.
var harmless = []fault{
	{"kill a primary", func(c *cluster) {
		s := c.pick()
		c.failOver(s, func() func() { s[0].Kill(); return s[0].Restart })
	}},
	{"freeze a primary", func(c *cluster) {
		s := c.pick()
		c.failOver(s, s[0].Freeze)
	}},
	{"restart a node", func(c *cluster) { c.pick()[c.rng.IntN(2)].Restart() }},
	{"demote a primary", func(c *cluster) {
		s := c.pick()
		s[1].Do("cluster", "failover")
		for start := time.Now(); s[0].Info("role") == "master" && time.Since(start) < 6*time.Second; { // Redis gives up after 5
			time.Sleep(10 * time.Millisecond)
		}
	}},
	{"move a slot", func(c *cluster) {
		for _, i := range c.rng.Perm(len(c.shards)) {
			from, to := c.shards[i][0], c.shards[(i+1)%len(c.shards)][0]
			// A primary that gave away its last slot would become a replica, but each has thousands.
			if keys, _ := from.Do("keys", "*").StringSlice(); len(keys) > 0 {
				move := redistest.StartMove(from, to, slices.Min(keys))
				move.Migrate(slices.Min(keys))
				time.Sleep(100 * time.Millisecond) // so that the writers meet the halfway state
				move.Finish()
				return
			}
		}
	}},
}

// emptying brings a primary back without its data, before any failover.
var emptying = fault{"empty a primary", func(c *cluster) {
	for _, i := range c.rng.Perm(len(c.shards)) {
		if primary := c.shards[i][0]; primary.Info("db0") != "" {
			primary.Kill()
			if err := os.RemoveAll(filepath.Join(primary.Dir, "appendonlydir")); err != nil {
				c.t.Fatal(err)
			}
			primary.Restart()
			return
		}
	}
}}
