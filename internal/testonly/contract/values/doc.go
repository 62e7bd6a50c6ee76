// Package values holds every container and snapshot to the rules of a Go value: that it
// prints, compares, saves and loads, alone or in a struct. It has only tests.
package values
