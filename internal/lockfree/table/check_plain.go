//go:build !tandem_explore

package table

// Outside the schedule explorer, transitions are not checked. See check_explore.go.

func checkEntry(step, content, entry, entry) {}
func checkGroup(step, tags, tags)            {}
func checkFreeze(content, content)           {}
