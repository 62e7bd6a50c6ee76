//go:build unix

package dictfile

import (
	"fmt"
	"io/fs"
	"os"
	"syscall"
)

// keepOwner gives f the owner and group of the file that it will replace. Only root
// can give a file away, so for others it must not matter whose the file is.
func keepOwner(f *os.File, old fs.FileInfo, dir string) error {
	now, err := f.Stat()
	if err != nil {
		return err
	}
	was, is := old.Sys().(*syscall.Stat_t), now.Sys().(*syscall.Stat_t)
	if was.Uid == is.Uid && was.Gid == is.Gid || f.Chown(int(was.Uid), int(was.Gid)) == nil {
		return nil
	}
	const readWrite = 6
	owner, group, others := old.Mode()>>6&readWrite, old.Mode()>>3&readWrite, old.Mode()&readWrite
	sameGroup := was.Gid == is.Gid || f.Chown(-1, int(was.Gid)) == nil
	if !sameGroup && group != others {
		return fmt.Errorf("the new file could not stay in group %d: %w", was.Gid, fs.ErrPermission)
	}
	// A set-group-id directory is how a group says that its members share the files.
	parent, err := os.Stat(dir + ".")
	shared := err == nil && parent.Mode()&fs.ModeSetgid != 0 && sameGroup
	if was.Uid != is.Uid && (group != owner || others != owner && !shared) {
		return fmt.Errorf("the new file could not stay user %d's; a group can share one in a set-group-id directory: %w", was.Uid, fs.ErrPermission)
	}
	return nil
}
