package dictfile

import (
	"fmt"
	"syscall"
)

// keepACL gives the file at temp the access control list of the one at path.
func keepACL(temp, path string) error {
	const name, largest = "system.posix_acl_access", 64 << 10
	acl := make([]byte, largest)
	n, err := syscall.Getxattr(path, name, acl)
	if err != nil {
		_ = syscall.Removexattr(temp, name) // the old file had none, but the directory may hand one down
		return nil
	}
	if err := syscall.Setxattr(temp, name, acl[:n], 0); err != nil {
		return fmt.Errorf("the new file could not keep the access control list: %w", err)
	}
	return nil
}
