//go:build amd64 && !purego

package hashing

// hashShort is Seed.Text for the short strings, and returns a bit for each,
// the last string's lowest.
// It is in assembly because the compiler will not choose an address without a
// branch, nor keep this many values in registers.
//
//go:noescape
func hashShort(s *Seed, b *Block, texts []string) (short uint64)
