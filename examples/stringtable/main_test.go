package main

import (
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func Example() {
	main()
	// Output:
	// table ["" "main" "serve" "read" "write"]
	// message "\n\x05\n\x03\x01\x02\x03\n\x05\n\x03\x01\x02\x04\x12\x00\x12\x04main\x12\x05serve\x12\x04read\x12\x05write"
}
