//go:build !tandem_explore

package concurrent

// Check tests the structure of a map that nobody is writing.
func (m *Map[K, V]) Check() error { return m.ready().Check() }
