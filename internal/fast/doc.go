// Package fast says whether assembly is in use, and offers the prefetch
// instruction that Go lacks. Assembly is left out by the purego tag, and under
// the race detector and the schedule explorer, which cannot see into it.
package fast
