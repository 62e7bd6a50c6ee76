//go:build unix

package console

import (
	"errors"
	"os/signal"
	"syscall"
)

// reportClosedPipes makes the write fail, where the runtime would end the
// process before it could clean up.
func reportClosedPipes() { signal.Ignore(syscall.SIGPIPE) }

func isClosedPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }
