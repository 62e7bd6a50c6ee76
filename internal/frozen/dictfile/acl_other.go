//go:build !linux

package dictfile

func keepACL(_, _ string) error { return nil }
