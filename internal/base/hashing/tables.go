package hashing

import "unsafe" // Offsets alone.

// Tables tells assembly how to make a [Digest], by the string's length.
type Tables struct {
	windows [len(windows)][4]int8
	// A vector of the string's bytes is shuffled by the first half, and then ORed
	// with the second.
	shuffles [MaxShort + 1][2][16]byte
}

// The layouts of Tables and of a Seed, for assembly. The windows come first.
const (
	ShufflesAt   = unsafe.Offsetof(Tables{}.shuffles)
	SeedAAt      = unsafe.Offsetof(Seed{}.a)
	SeedBAt      = unsafe.Offsetof(Seed{}.b)
	SeedCAt      = unsafe.Offsetof(Seed{}.c)
	SeedDAt      = unsafe.Offsetof(Seed{}.d)
	SeedSpreadAt = unsafe.Offsetof(Seed{}.spread)
)

// DigestTables must not be changed.
var DigestTables = func() *Tables {
	const zero = 0x80 // in a shuffle
	t := &Tables{windows: windows}
	for n := byte(1); n <= MaxShort; n++ {
		pick, or := &t.shuffles[n][0], &t.shuffles[n][1]
		for i := range byte(len(pick)) {
			if pick[i] = byte(windows[n][i/4]) + i%4; n < 4 {
				pick[i], or[i] = [4]byte{zero, 0, n >> 1, n - 1}[i%4], [4]byte{n}[i%4]
			}
		}
	}
	return t
}()
