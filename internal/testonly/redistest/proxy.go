package redistest

import (
	"bytes"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"testing"
)

// Proxy passes connections on to a real server, and loses replies on request.
type Proxy struct {
	listener net.Listener
	target   atomic.Pointer[Server]
	next     atomic.Pointer[loss]
}

type loss struct {
	marker    []byte
	meanwhile func()
}

// StartProxy starts a proxy for s. Close its clients before the test ends.
func StartProxy(t testing.TB, s *Server) *Proxy {
	t.Helper()
	listener, err := net.Listen("tcp", net.JoinHostPort(host, "0"))
	if err != nil {
		t.Fatal(err)
	}
	p := &Proxy{listener: listener}
	p.Lead(s)
	var wg sync.WaitGroup
	spawn := func(f func()) {
		wg.Add(1)
		go func() {
			defer wg.Done()
			f()
		}()
	}
	spawn(func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			server, err := net.Dial("tcp", p.target.Load().Addr)
			if err != nil {
				_ = client.Close()
				continue
			}
			l := &link{proxy: p, client: client, server: server}
			spawn(func() { l.copy(l.request, client) })
			spawn(func() { l.copy(l.reply, server) })
		}
	})
	t.Cleanup(func() {
		_ = listener.Close()
		wg.Wait()
	})
	return p
}

// Lead sends new connections to another server, and leaves the old ones as they are.
func (p *Proxy) Lead(to *Server) { p.target.Store(to) }

// URL returns the proxy's redis:// URL.
func (p *Proxy) URL() string { return "redis://" + p.listener.Addr().String() }

// LoseReply lets the server answer the next short request that holds marker,
// calls meanwhile, and then drops the connection in place of the reply.
func (p *Proxy) LoseReply(marker string, meanwhile func()) {
	p.next.Store(&loss{[]byte(marker), meanwhile})
}

// link is one client's connection.
type link struct {
	proxy          *Proxy
	client, server net.Conn
	doom           atomic.Pointer[loss]
}

func (l *link) copy(to writerFunc, from io.Reader) {
	_, _ = io.Copy(to, from) // however it ends, both sides close
	_, _ = l.client.Close(), l.server.Close()
}

func (l *link) request(data []byte) (int, error) {
	if next := l.proxy.next.Load(); next != nil && bytes.Contains(data, next.marker) && l.proxy.next.CompareAndSwap(next, nil) {
		l.doom.Store(next)
	}
	return l.server.Write(data)
}

func (l *link) reply(data []byte) (int, error) {
	if doom := l.doom.Load(); doom != nil {
		doom.meanwhile()
		return 0, net.ErrClosed
	}
	return l.client.Write(data)
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(data []byte) (int, error) { return f(data) }
