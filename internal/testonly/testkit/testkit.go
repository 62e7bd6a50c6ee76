// Package testkit holds what the tests of the lock-free containers share.
//
// Its helpers change settings or read counters of the whole process, so tests
// that use them must not run in parallel.
package testkit

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tandem/tandem/internal/testonly/seeded"
)

// Rand returns a generator, and logs its seed. TANDEM_SEED repeats a run.
func Rand(t *testing.T) *rand.Rand {
	t.Helper()
	return seeded.Rand(t)
}

// Size returns n, or a tenth of it under -short.
func Size(n int) int {
	if testing.Short() {
		return n / 10
	}
	return n
}

// Words returns n distinct short strings.
func Words(n int) []string {
	words := make([]string, n)
	for i := range words {
		words[i] = "w" + strconv.Itoa(i)
	}
	return words
}

// Equal reports an error unless got is deeply equal to want.
func Equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

// NoError stops the test if err is not nil.
func NoError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// ErrorIs reports an error unless err matches want.
func ErrorIs(t *testing.T, what string, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("%s: got error %v, want %v", what, err, want)
	}
}

// ErrorNames reports an error unless err's text holds all the parts.
func ErrorNames(t *testing.T, what string, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Errorf("%s: no error", what)
		return
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("%s: error %q does not name %s", what, err, part)
		}
	}
}

// ErrPlanted is what a test's own callbacks panic or fail with.
var ErrPlanted = errors.New("planted fault")

// Panic runs f, and returns the error or message that it panics with, or nil.
func Panic(f func()) (err error) {
	defer func() {
		switch v := recover().(type) {
		case nil:
		case error:
			err = v
		case string:
			err = errors.New(v)
		default:
			panic(v)
		}
	}()
	f()
	return nil
}

// Together releases n goroutines at once, and waits for them.
func Together(n int, f func(i int)) {
	var ready, done sync.WaitGroup
	ready.Add(n)
	done.Add(n)
	for i := range n {
		go func() {
			defer done.Done()
			ready.Done()
			ready.Wait()
			f(i)
		}()
	}
	done.Wait()
}

// Start runs f in a goroutine. The result waits for it to end, however it does,
// and stops the test if it hangs.
func Start(t *testing.T, f func()) (wait func()) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		f()
	}()
	return func() {
		t.Helper()
		select {
		case <-done:
		case <-time.After(2 * time.Minute):
			t.Fatal("a call hangs")
		}
	}
}

// Audit tests the invariants of a container that nobody is using. The containers have those
// checks only under the build tag tandem_explore, with which make explore runs these tests.
func Audit(t *testing.T, container any) {
	t.Helper()
	NoError(t, Auditor(container)())
}

// Auditor returns the check that [Audit] runs.
func Auditor(container any) func() error {
	if c, ok := container.(interface{ Check() error }); ok {
		return c.Check
	}
	return func() error { return nil }
}
