package console

import "testing"

func TestParseSize(t *testing.T) {
	for text, want := range map[string]int64{"0": 0, "10": 10, "10B": 10, "2k": 2048, "64MiB": 64 << 20, "64 MiB": 64 << 20, "1G": 1 << 30} {
		if got, err := ParseSize(text); got != want || err != nil {
			t.Errorf("ParseSize(%q) = %d, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "M", "-1", "1.5M", "1MB", "1X", "9999999999T"} {
		if got, err := ParseSize(text); err == nil {
			t.Errorf("ParseSize(%q) = %d", text, got)
		}
	}
}

func TestPrintSize(t *testing.T) {
	for n, want := range map[int64][2]string{
		0: {"0 B", "0 B"}, 1536: {"1536 B", "1.5 KiB"}, 1<<20 - 1: {"1048575 B", "1.0 MiB"}, 64 << 20: {"64 MiB", "64.0 MiB"},
	} {
		if got := [2]string{ExactSize(n), roundSize(n)}; got != want {
			t.Errorf("%d: got %q", n, got)
		}
	}
}
