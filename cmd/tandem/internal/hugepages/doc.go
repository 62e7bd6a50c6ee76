// Package hugepages asks the system to back the heap with huge pages. A growing
// dictionary touches new memory all the time, and at random, so page faults and
// address translation are otherwise a large part of its cost.
package hugepages
