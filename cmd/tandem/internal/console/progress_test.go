package console

import (
	"testing"
	"time"
)

func TestBar(t *testing.T) {
	for total, want := range map[int64]string{
		0:       "1.0 MiB read  512.0 KiB/s",
		4 << 20: " 25% [######                  ] 1.0 MiB of 4.0 MiB  512.0 KiB/s",
		1 << 10: "100% [########################] 1.0 MiB of 1.0 KiB  512.0 KiB/s",
	} {
		if got := bar(1<<20, total, 2*time.Second); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
