//go:build !unix && !windows

package console

import (
	"os"
	"syscall"
)

func reportClosedPipes() {}

func isClosedPipe(error) bool { return false }

var stoppers = []os.Signal{os.Interrupt, syscall.SIGTERM}

// DieOf returns, since this system cannot end a process by a signal.
func DieOf(os.Signal) {}
