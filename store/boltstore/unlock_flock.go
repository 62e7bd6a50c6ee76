//go:build unix && !aix && !solaris

package boltstore

import (
	"os"
	"syscall"
)

// unlock releases bbolt's lock. Closing the file would not: a mapping keeps it alive.
func unlock(f *os.File) { _ = syscall.Flock(int(f.Fd()), syscall.LOCK_UN) }
