//go:build windows || aix || solaris

package boltstore

import "os"

// unlock has nothing to do where closing the file releases bbolt's lock.
func unlock(*os.File) {}
