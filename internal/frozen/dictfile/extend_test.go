package dictfile

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

func TestExtendingWritesTheSameBytesAsBuilding(t *testing.T) {
	path := filepath.Join(t.TempDir(), "d")
	at := func(id uint32) string { return strings.TrimPrefix(strconv.Itoa(int(id)), "0") }
	for _, c := range []struct{ old, more int }{{0, 0}, {0, 5}, {1, 1}, {7, 0}, {30_000, 10}, {10, 30_000}} {
		var old Dict
		if c.old > 0 {
			old = Build(c.old, at)
		}
		if err := old.WriteExtended(t.Context(), path, c.more, func(i uint32) string { return at(uint32(c.old) + i) }); err != nil {
			t.Fatal(err)
		}
		stopped, stop := context.WithCancel(t.Context())
		stop()
		if old.WriteExtended(stopped, path, 1, func(uint32) string { return "late" }) == nil {
			t.Error("it saved after its context had ended")
		}
		want := Build(c.old+c.more, at)
		if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, want.Bytes()) {
			t.Errorf("%+v: the files differ, %v", c, err)
		}
	}
}
