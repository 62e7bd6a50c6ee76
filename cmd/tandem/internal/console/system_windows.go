package console

import (
	"errors"
	"os"
	"syscall"

	"golang.org/x/sys/windows"
)

func reportClosedPipes() {}

func isClosedPipe(err error) bool {
	return errors.Is(err, windows.ERROR_BROKEN_PIPE) || errors.Is(err, windows.ERROR_NO_DATA)
}

var stoppers = []os.Signal{os.Interrupt, syscall.SIGTERM}

// DieOf returns, since this system cannot end a process by a signal.
func DieOf(os.Signal) {}
