package main

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestCacheHalvesTheHeap(t *testing.T) {
	var out bytes.Buffer
	if err := run(&out); err != nil {
		t.Fatal(err)
	}
	var without, with int
	_, err := fmt.Sscanf(out.String(), "without the cache: %d KiB live\nwith the cache: %d KiB live\n", &without, &with)
	if err != nil || with <= 0 || 2*with > without {
		t.Errorf("printed %q (%v)", &out, err)
	}
}

func TestFieldsSurvive(t *testing.T) {
	got, err := decode[shared](strings.NewReader(`{"host":"\u00e9"} {"host":"é","agent":"a"}`))
	if want := []event[shared]{{Host: "é"}, {Host: "é", Agent: "a"}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}
