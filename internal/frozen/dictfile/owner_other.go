//go:build !unix

package dictfile

import (
	"io/fs"
	"os"
)

func keepOwner(*os.File, fs.FileInfo, string) error { return nil }
