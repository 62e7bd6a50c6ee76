package redisstore_test

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/tandem/tandem/internal/testonly/redistest"
	"github.com/tandem/tandem/store"
	st "github.com/tandem/tandem/store/internal/storetest"
	"github.com/tandem/tandem/store/redisstore"
)

// secret is in every password, right or wrong.
const secret = "hunter2"

func withUser(scheme, user, password, addr string) string {
	return (&url.URL{Scheme: scheme, User: url.UserPassword(user, password), Host: addr}).String()
}

func keepsSecret(t *testing.T, err error, says string) {
	t.Helper()
	st.Says(t, err, says)
	for ; err != nil; err = errors.Unwrap(err) {
		if text := fmt.Sprintf("%v %#v", err, err); strings.Contains(text, secret) {
			t.Fatalf("an error holds the password: %s", text)
		}
	}
}

func refused(t *testing.T, url, says string, opts ...redisstore.Option) {
	t.Helper()
	_, err := redisstore.Open(t.Context(), url, opts...)
	keepsSecret(t, err, says)
}

func works(t *testing.T, db store.Backend) {
	t.Helper()
	d, words := st.Dictionary(t, db, "d", store.WithPartitions(4), st.Uncached), st.Words("w", 40)
	st.Holds(t, d, words, st.Insert(t, d, words...))
	st.Check(t, st.Map(t, db, "m").Put(t.Context(), "a", "1"))
}

func TestPasswords(t *testing.T) {
	t.Parallel()
	const password = secret + "@:/?# %"
	s := redistest.Start(t, "--requirepass", password)
	works(t, open(t, withUser("redis", "", password, s.Addr)))
	refused(t, s.URL(), "NOAUTH")
	refused(t, withUser("redis", "", secret, s.Addr), "WRONGPASS")

	// The least that docs/store.md asks for.
	rules := "~tandem:* +info +ping +select +cluster|slots +asking +wait +eval +evalsha +time +exists " +
		"+hget +hmget +hset +hdel +zadd +zrem +zcard +zrangebylex +zrangebyscore"
	command := []any{"acl", "setuser", "app", "on", ">" + secret}
	for _, rule := range strings.Fields(rules) {
		command = append(command, rule)
	}
	s.Do(command...)
	db := open(t, withUser("redis", "app", secret, s.Addr)+"/2")
	works(t, db)
	st.MapHolds(t, st.Map(t, db, "m"), map[string]string{"a": "1"})
	st.Equal(t, strings.HasPrefix(s.Info("db2"), "keys=7,"), true)

	s.Do("acl", "setuser", "app", "+scan", "+unlink", "+hkeys")
	st.Check(t, errors.Join(store.DropMap(t.Context(), db, "m"), st.Dictionary(t, db, "d").Skip(t.Context(), 1)))
	names, _, err := store.List(t.Context(), db)
	st.Check(t, err)
	st.Same(t, names, []string{"d"})

	s.Do("acl", "setuser", "usual", "on", ">"+secret, "~*", "+@all", "-@dangerous")
	works(t, open(t, withUser("redis", "usual", secret, s.Addr)))

	s.Do("acl", "setuser", "app", "resetpass", ">another")
	s.Do("client", "kill", "user", "app")
	_, err = store.OpenDictionary(t.Context(), db, "d")
	keepsSecret(t, err, "WRONGPASS")
}

func TestServerThatQuotesThePassword(t *testing.T) {
	t.Parallel()
	s := redistest.Start(t, "--rename-command", "auth", "", "--rename-command", "hello", "")
	refused(t, withUser("redis", "", secret, s.Addr), "unknown command")
	refused(t, withUser("redis", "", strings.Repeat(secret, 50), s.Addr), "unknown command") // quoted in part
}

func TestBadURLs(t *testing.T) {
	t.Parallel()
	addr := "127.0.0.1:" + redistest.FreePort(t)
	for url, says := range map[string]string{
		"":                                                                    "redis://",
		"http://:" + secret + "@" + addr:                                      "redis://",
		"redis::" + secret + "@" + addr:                                       "redis://",
		"redis://:" + secret + "%zz@" + addr:                                  "percent-encoded",
		"redis://:" + secret + "/x@" + addr:                                   "percent-encoded",
		"redis://:1/" + secret + "@" + addr:                                   "percent-encoded",
		"redis://:1?" + secret + "@" + addr:                                   "percent-encoded",
		"redis://:1#" + secret + "@" + addr:                                   "percent-encoded",
		"redis://:" + secret + "@":                                            "no host",
		"redis://" + addr + "/" + secret:                                      "database number",
		"redis://" + addr + "?password=" + secret:                             "parameter",
		"redis://" + addr + "?wait_replicas=all":                              "not a number",
		"redis://" + addr + "?wait_replicas=-1":                               "-1 replicas",
		"redis://" + addr + "?addr=" + secret:                                 "host:port",
		"redis://" + addr + "?pool_size=3000000000":                           "pool_size",
		"redis://" + addr + "?min_idle_conns=3000000000":                      "min_idle_conns",
		"redis://" + addr + "?max_idle_conns=-3000000000":                     "max_idle_conns",
		"redis://" + addr + "?max_active_conns=1&max_active_conns=3000000000": "max_active_conns",
	} {
		refused(t, url, says)
	}
	refused(t, "redis://"+addr, "timeout", redisstore.WithTimeout(0))
}

func TestTLS(t *testing.T) {
	t.Parallel()
	args, config := redistest.Certificate(t)
	s := redistest.Start(t, append(args, "--requirepass", secret)...)
	url := withUser("rediss", "", secret, s.TLSAddr)
	works(t, open(t, url, redisstore.WithTLS(config)))
	refused(t, url, "certificate") // from an unknown authority

	wrongName := config.Clone()
	wrongName.ServerName = "other.invalid"
	refused(t, url, "certificate", redisstore.WithTLS(wrongName))
	refused(t, withUser("redis", "", secret, s.TLSAddr), s.TLSAddr)
}

func TestClusterWithTLSAndPassword(t *testing.T) {
	t.Parallel()
	args, config := redistest.Certificate(t)
	c := redistest.StartCluster(t, append(args,
		"--tls-cluster", "yes", "--tls-replication", "yes", "--requirepass", secret, "--masterauth", secret)...)
	addr := c.Primaries[0].TLSAddr
	works(t, open(t, withUser("rediss", "", secret, addr)+waitForOne, redisstore.WithTLS(config)))
	refused(t, withUser("rediss", "", secret+"x", addr), "WRONGPASS", redisstore.WithTLS(config))
}

func TestEviction(t *testing.T) {
	t.Parallel()
	s := redistest.Start(t, "--maxmemory", "100mb")
	for _, policy := range []string{"allkeys-lru", "allkeys-lfu", "allkeys-random"} {
		s.Do("config", "set", "maxmemory-policy", policy)
		_, err := redisstore.Open(t.Context(), s.URL())
		st.Is(t, err, redisstore.ErrEviction)
		st.Says(t, err, policy)
	}

	s.Do("config", "set", "maxmemory-policy", "volatile-lru")
	db := open(t, s.URL())
	works(t, db)
	st.Equal(t, strings.Contains(s.Info("db0"), "expires=0,"), true) // so that policy takes nothing

	s.Do("config", "set", "maxmemory-policy", "allkeys-lru")
	s.Do("client", "kill", "type", "normal")
	_, err := store.OpenDictionary(t.Context(), db, "d")
	st.Is(t, err, redisstore.ErrEviction)
}
