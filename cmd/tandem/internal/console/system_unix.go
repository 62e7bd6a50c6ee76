//go:build unix

package console

import (
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// reportClosedPipes makes the write fail, where the runtime would end the
// process before it could clean up.
func reportClosedPipes() { signal.Ignore(syscall.SIGPIPE) }

func isClosedPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }

// stoppers are the signals that end a Go program when another process sends them.
var stoppers = []os.Signal{
	syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP,
	syscall.SIGQUIT, syscall.SIGABRT, syscall.SIGILL, syscall.SIGTRAP, syscall.SIGSYS,
}

// DieOf ends the process by a signal, which is how a shell knows to stop its
// script too. It returns only on a system that cannot do so.
func DieOf(s os.Signal) {
	number := s.(syscall.Signal)
	// For the others the runtime would print a trace, and exit as after a wrong call.
	quiet := number == syscall.SIGINT || number == syscall.SIGTERM || number == syscall.SIGHUP
	if quiet && syscall.Kill(os.Getpid(), number) == nil {
		time.Sleep(grace) // another thread may be the one to receive it
	}
	os.Exit(128 + int(number))
}
