//go:build !linux

package pipeline

import "math"

func adviseHugePages(int) {}

func unmapped() int64 { return math.MaxInt64 }
