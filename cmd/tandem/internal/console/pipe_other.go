//go:build !unix && !windows

package console

func reportClosedPipes() {}

func isClosedPipe(error) bool { return false }
