//go:build tandem_explore

package kv

import "fmt"

// Check tests the invariants of a map on which every call has returned.
func (m *Map) Check() error {
	if n := len(m.records()); n != m.Len() {
		return fmt.Errorf("%d entries, but a count of %d", n, m.Len())
	}
	return m.Current().Check()
}
