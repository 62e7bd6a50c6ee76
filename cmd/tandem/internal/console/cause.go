package console

import (
	"errors"
	"io/fs"
)

// Cause strips the operation and the path from an error of package os, for a
// message that names the place itself.
func Cause(err error) error {
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		return pathErr.Err
	}
	return err
}
