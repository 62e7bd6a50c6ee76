package multiindex_test

import (
	"iter"
	"reflect"
	"slices"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// failer is a *testing.T or a *rapid.T.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func same[V any](t failer, what string, got, want V) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}

func sameRows[V comparable](t failer, what string, got iter.Seq[V], want []V) {
	t.Helper()
	if got := slices.Collect(got); !slices.Equal(got, want) {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}

func must(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("unexpected error: %v", err)
	}
}

// panicOf returns what f panics with, or nil.
func panicOf(f func()) (value any) {
	defer func() { value = recover() }()
	f()
	return nil
}

// maybe holds the two results of a lookup.
type maybe[V any] struct {
	value V
	ok    bool
}

func got[V any](value V, ok bool) maybe[V] { return maybe[V]{value, ok} }

func nth[V any](items []V, i int) maybe[V] {
	if i < 0 || i >= len(items) {
		return maybe[V]{}
	}
	return got(items[i], true)
}

func reversed[V any](items []V) []V {
	items = slices.Clone(items)
	slices.Reverse(items)
	return items
}

func filter[V any](items []V, keep func(V) bool) []V {
	return slices.DeleteFunc(slices.Clone(items), func(v V) bool { return !keep(v) })
}
