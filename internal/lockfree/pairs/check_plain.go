//go:build !tandem_explore

package pairs

// Outside the schedule explorer, transitions are not checked. See check_explore.go.

func checkOwner(step, owner, owner)    {}
func checkUnlink(*Record)              {}
func checkStatus(step, uint32, uint32) {}
