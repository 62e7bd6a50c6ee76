//go:build !tandem_explore

package bimap

// Check tests the structure of a map that nobody is writing.
func (m *Map[K, V]) Check() error { return m.view().Check() }
