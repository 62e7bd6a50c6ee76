package redisstore

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/maintnotifications"
)

// Option configures [Open].
type Option func(*options)

type options struct {
	replicas int
	timeout  time.Duration
	tls      *tls.Config
}

// WithReplicas makes each write, and each id, wait until n replicas have it, so
// that it survives a failover to one of them. If too few answer in time, the call
// returns [ErrReplicas]. The URL parameter wait_replicas does the same.
func WithReplicas(n int) Option { return func(o *options) { o.replicas = n } }

// WithTimeout sets how long one request goes on trying, through dropped
// connections, restarts and failovers. The default is 30 seconds, and the most
// is 10 minutes.
func WithTimeout(d time.Duration) Option { return func(o *options) { o.timeout = d } }

// WithTLS connects with config, for a private authority or a client certificate.
// A rediss:// URL alone uses the system's authorities.
func WithTLS(config *tls.Config) Option { return func(o *options) { o.tls = config } }

// maxTimeout keeps every retry well inside the hour for which a receipt is kept.
const maxTimeout = 10 * time.Minute

type settings struct {
	options
	node  *redis.Options
	addrs []string // where to look for the server, in order
}

// newSettings never quotes the URL, nor a parser's error: in a malformed URL,
// any part may be a password.
func newSettings(rawURL string, opts []Option) (s settings, err error) {
	const escape = "a password must be percent-encoded"
	u, err := url.Parse(rawURL)
	switch {
	case err != nil:
		return s, errors.New("malformed URL; " + escape)
	case u.Scheme != "redis" && u.Scheme != "rediss" || u.Opaque != "":
		return s, errors.New("the URL must start with redis:// or rediss://")
	case strings.Contains(u.EscapedPath()+u.RawQuery, "@") || u.Fragment != "":
		return s, errors.New("the URL has @ or # after its host; " + escape)
	case u.Hostname() == "":
		return s, errors.New("the URL has no host")
	}
	query, err := url.ParseQuery(u.RawQuery)
	if err != nil {
		return s, errors.New("the URL's parameters are malformed")
	}

	s.timeout = 30 * time.Second
	if query.Has("wait_replicas") {
		if s.replicas, err = strconv.Atoi(query.Get("wait_replicas")); err != nil {
			return s, errors.New("the URL's wait_replicas is not a number")
		}
	}
	for _, opt := range opts {
		opt(&s.options)
	}
	switch {
	case s.replicas < 0:
		return s, fmt.Errorf("cannot wait for %d replicas", s.replicas)
	case s.timeout <= 0 || s.timeout > maxTimeout:
		return s, fmt.Errorf("timeout %v must be positive and at most %v", s.timeout, maxTimeout)
	}

	more := query["addr"]
	for _, addr := range more {
		if host, _, err := net.SplitHostPort(addr); err != nil || host == "" {
			return s, errors.New("the URL has an addr that is not host:port")
		}
	}
	query.Del("addr")
	query.Del("wait_replicas")
	u.RawQuery = query.Encode()
	if s.node, err = redis.ParseURL(u.String()); err != nil || s.node.DB < 0 || s.node.PoolSize < 0 {
		return s, errors.New("the URL has a bad database number, or an unknown or bad parameter")
	}
	s.addrs = append([]string{s.node.Addr}, more...)

	if s.tls != nil {
		s.node.TLSConfig = s.tls.Clone()
		if s.tls.ServerName == "" {
			s.node.TLSConfig.ServerName = u.Hostname()
		}
	}
	s.node.MaxRetries, s.node.DialerRetries = -1, 1 // DB.run retries, against the clock
	s.node.ContextTimeoutEnabled = true
	s.node.Protocol = 2 // nothing here needs pushes, and looking for them costs a system call
	s.node.MaintNotificationsConfig = &maintnotifications.Config{
		Mode:         maintnotifications.ModeDisabled,
		EndpointType: maintnotifications.EndpointTypeNone, // or go-redis resolves the host to guess one
	}
	return s, nil
}

func (s settings) cluster() *redis.ClusterOptions {
	n := s.node
	return &redis.ClusterOptions{
		Addrs: s.addrs, Username: n.Username, Password: n.Password, TLSConfig: n.TLSConfig,
		ClientName: n.ClientName, Protocol: n.Protocol, OnConnect: n.OnConnect,
		MaxRetries: n.MaxRetries, DialerRetries: n.DialerRetries, ContextTimeoutEnabled: n.ContextTimeoutEnabled,
		DialTimeout: n.DialTimeout, ReadTimeout: n.ReadTimeout, WriteTimeout: n.WriteTimeout,
		PoolFIFO: n.PoolFIFO, PoolSize: n.PoolSize, PoolTimeout: n.PoolTimeout,
		MinIdleConns: n.MinIdleConns, MaxIdleConns: n.MaxIdleConns, MaxActiveConns: n.MaxActiveConns,
		MaxConcurrentDials: n.MaxConcurrentDials, ConnMaxIdleTime: n.ConnMaxIdleTime,
		ConnMaxLifetime: n.ConnMaxLifetime, ConnMaxLifetimeJitter: n.ConnMaxLifetimeJitter,
		MaintNotificationsConfig: n.MaintNotificationsConfig,
		DisableRoutingPolicies:   true, // every command here has its keys in one slot
	}
}
