package main

import (
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func Example() {
	simulate(newPipeline())
	// Output:
	// after a flood: 1000 labels, 502 samples dropped
	// method="GET" 1501
	// method="GET" 1
	// code="200" 1
	// after a quiet interval: 2 labels, 502 samples dropped
}
