package console

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

var units = []string{"B", "KiB", "MiB", "GiB", "TiB"}

// ParseSize reads a whole number with an optional binary unit: 4096, 64K, 64MiB.
func ParseSize(s string) (int64, error) {
	digits := strings.TrimRight(s, " BKMGTIbkmgti")
	suffix := strings.TrimSpace(s[len(digits):])
	n, err := strconv.ParseInt(digits, 10, 64)
	for i, unit := range units {
		named := suffix == "" || strings.EqualFold(suffix, unit) || strings.EqualFold(suffix, unit[:1])
		if named && err == nil && n >= 0 && n <= math.MaxInt64>>(10*i) {
			return n << (10 * i), nil
		}
	}
	return 0, errors.New("want a size such as 4096, 512KiB or 64MiB")
}

// ExactSize prints n in the largest unit that loses nothing.
func ExactSize(n int64) string {
	i := 0
	for ; n != 0 && n%1024 == 0 && i < len(units)-1; i++ {
		n /= 1024
	}
	return fmt.Sprintf("%d %s", n, units[i])
}

// roundSize prints n to one decimal place.
func roundSize(n int64) string {
	if n < 1024 {
		return ExactSize(n)
	}
	f, i := float64(n), 0
	for ; f >= 1023.95 && i < len(units)-1; i++ {
		f /= 1024
	}
	return fmt.Sprintf("%.1f %s", f, units[i])
}
