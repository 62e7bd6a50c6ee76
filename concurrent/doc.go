// Package concurrent provides a typed, lock-free hash map.
package concurrent
